"""The parts of NRML, the format of OpenQuake's source models."""
