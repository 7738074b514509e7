from pathlib import Path

SMALL = {"population.one_in": 1_000_000, "years": 2, "risk.paths": 0}
SLOW = {"population.one_in": 50_000, "years": 200, "risk.paths": 0}
MARKUP = '<script>alert("x")</script>/../é&'
RECORD = Path(__file__).parents[1] / "data" / "records" / "statement-v2.xml"
