"""Accounting identities as pandera schemas. Returns findings, and marks whatever it derives."""
