"""A source model through OpenQuake's classical calculator. `sources.py` runs this."""

import os
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks.peers.measure import answer

BRANCHES = """<logicTreeBranchSet uncertaintyType="gmpeModel" branchSetID="s{0}"
applyToTectonicRegionType="{1}"><logicTreeBranch branchID="b{0}"><uncertaintyModel>{2}
</uncertaintyModel><uncertaintyWeight>1</uncertaintyWeight></logicTreeBranch></logicTreeBranchSet>"""
TREE = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<logicTree logicTreeID="models">{}</logicTree></nrml>"""
JOB = """[general]
calculation_mode = classical
source_model_file = {model}
gsim_logic_tree_file = models.xml
sites = {sites}
reference_vs30_value = 760
reference_vs30_type = inferred
reference_depth_to_1pt0km_per_sec = 40
reference_depth_to_2pt5km_per_sec = 1
rupture_mesh_spacing = 5
width_of_mfd_bin = 0.1
investigation_time = 1
truncation_level = 3
maximum_distance = 300
intensity_measure_types_and_levels = {{"PGA": logscale(0.01, 3, 40)}}
poes = {poes}
"""


def run(model, sites, models, poes):
    """The PGA in g at each site and yearly probability."""
    with tempfile.TemporaryDirectory() as folder:
        # The engine keeps its database under the home folder.
        os.environ |= {"HOME": folder, "OQ_DATADIR": folder, "OQ_DISTRIBUTE": "no"}
        from openquake.baselib import config
        from openquake.calculators.base import run_calc
        from openquake.commonlib.dbapi import db
        from openquake.server.db.actions import upgrade_db

        config.dbserver.receiver_host = "127.0.0.1"
        Path(folder, "oqdata").mkdir(exist_ok=True)
        upgrade_db(db)
        branches = "".join(BRANCHES.format(n, *pair) for n, pair in enumerate(models.items()))
        Path(folder, "models.xml").write_text(TREE.format(branches))
        Path(folder, "model.xml").write_bytes(Path(model).read_bytes())
        listed = ", ".join(f"{x} {y}" for x, y in sites)
        job = JOB.format(model="model.xml", sites=listed, poes=" ".join(map(str, poes)))
        Path(folder, "job.ini").write_text(job)
        maps = run_calc(str(Path(folder, "job.ini"))).datastore["hmaps-stats"][:, 0, 0]
    return version("openquake.engine"), maps.tolist()


if __name__ == "__main__":
    answer(run)
