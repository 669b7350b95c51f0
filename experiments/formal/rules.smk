from experiments.store import read_json
from kernelipm.formal import require_coq

COQ_FILES = sorted(str(path) for path in Path("formal").glob("[!.]*.v"))
COQ_RECORD = "results/formal.json"
GENERATED = ["results/formal/Conditions.v", "results/formal/Statements.v"]


def coq_files(wildcards):
    with reporting():
        require_coq()
    return COQ_FILES


def coq_record(wildcards):
    """A setting and no input, because an outdated input would call for Coq."""
    return {"record": read_json(Path(COQ_RECORD)) if Path(COQ_RECORD).is_file() else None}


job("coq", "experiments.formal.checking", coq_files, [COQ_RECORD, *GENERATED])
job("rechecked", "experiments.formal.summary", COQ_FILES, "results/rechecked.json", coq_record)


rule formal:
    """The lemmas and the hinge kernel's theorem, rechecked by Coq."""
    input:
        COQ_RECORD,
    localrule: True
    shell:
        "{sys.executable:q} -m experiments.formal.verdict {input:q}"
