#!/bin/sh
# Make the peers' environments, FOLDER/openquake and FOLDER/ha3py, apart from hazmap's own.
# Usage: benchmarks/peers/setup.sh [FOLDER]    PYTHON names the interpreter; 3.11 is known to work.
set -eu
folder=${1:-$(dirname "$0")/../../.venv-peers}

"${PYTHON:-python3}" -m venv "$folder/openquake"
# The engine's own list of dependencies brings a web server and GDAL, which no benchmark needs.
"$folder/openquake/bin/python" -m pip install --quiet --no-deps openquake.engine==3.26.2
"$folder/openquake/bin/python" -m pip install --quiet --no-warn-conflicts \
    alpha_shapes decorator docutils fiona geopandas h3 h5py matplotlib numba numpy pandas \
    psutil pyproj pyzmq requests scipy shapely toml
echo "Importing OpenQuake once: it compiles its kernels, which takes a few minutes."
"$folder/openquake/bin/python" -c "import openquake.hazardlib.calc.hazard_curve"

"${PYTHON:-python3}" -m venv "$folder/ha3py"
# Ha3Py fails on NumPy 2.4.
"$folder/ha3py/bin/python" -m pip install --quiet ha3py==0.0.4 numpy==2.2.6
"$folder/ha3py/bin/python" -c "import ha3py.compute"

echo "Ready. From the top of the checkout, in hazmap's environment:"
echo "  python -m benchmarks.peers.mmax --openquake $folder/openquake/bin/python --ha3py $folder/ha3py/bin/python"
echo "  python -m benchmarks.peers.pga --openquake $folder/openquake/bin/python"
echo "  python -m benchmarks.peers.hazard --openquake $folder/openquake/bin/python"
echo "  python -m benchmarks.peers.sources --openquake $folder/openquake/bin/python"
echo "  python -m benchmarks.peers.gmm --openquake $folder/openquake/bin/python"
