"""Wiring: the workspace, the Dagster job, publishing and the command line."""

import os

# The data is confidential, so nothing reports home. Set before Dagster or dbt is imported.
os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
os.environ["DO_NOT_TRACK"] = "1"
