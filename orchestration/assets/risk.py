"""The Python models."""

import dagster as dg

import seeds
from ingest.parameters import Parameters
from models import z_score
from orchestration import warehouse
from orchestration.assets.inputs import ins
from orchestration.build import Build
from seeds.findings import KEY


@dg.asset(
    key_prefix="risk",
    group_name="risk",
    kinds={"python"},
    deps=[["staging", "stg_statements"]],
    ins=ins("parameters"),
)
def z_scores(build: dg.ResourceParam[Build], parameters: Parameters) -> dg.MaterializeResult:
    """Altman's Z-score and its bond-rating equivalent."""
    build.progress("Computing Z-scores")
    with warehouse.connect(build.folder) as connection:
        statements = connection.table("staging.stg_statements").select(*KEY, *z_score.INPUTS).df()
        scores = z_score.assess(statements, seeds.values(parameters["z_score_parameters"]), parameters["bond_ratings"])
        warehouse.store(connection, "risk", "z_scores", statements[KEY].join(scores))
    return dg.MaterializeResult(metadata={"dagster/row_count": len(scores)})
