"""Small made-up source models."""

GR = '<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="5" maxMag="7"/>'
LAYER = "<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>"
RUPTURES = (
    "<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>"
    '<nodalPlaneDist><nodalPlane probability="1" strike="30" dip="60" rake="90"/></nodalPlaneDist>'
    '<hypoDepthDist><hypoDepth probability="1.0" depth="10"/></hypoDepthDist>'
)
REGION = 'tectonicRegion="Active Shallow Crust"'


def ring(side, corners):
    inner = f"<gml:LinearRing><gml:posList>{corners}</gml:posList></gml:LinearRing>"
    return f"<gml:{side}>{inner}</gml:{side}>"


def area(corners="20 38 21 38 21 39 20 39", law=GR, hole=None):
    rings = ring("exterior", corners) + (ring("interior", hole) if hole else "")
    return (
        f'<areaSource id="a" name="Area" {REGION}><areaGeometry><gml:Polygon>{rings}'
        f"</gml:Polygon>{LAYER}</areaGeometry>{law}{RUPTURES}</areaSource>"
    )


def point(position="20 38", law=GR, name="p"):
    return (
        f'<pointSource id="{name}" {REGION}><pointGeometry><gml:Point><gml:pos>{position}'
        f"</gml:pos></gml:Point>{LAYER}</pointGeometry>{law}{RUPTURES}</pointSource>"
    )


def two_points(kind, **fields):
    law = "".join(f"<{name}>{values}</{name}>" for name, values in fields.items())
    return (
        f'<multiPointSource id="m" {REGION}><multiPointGeometry>'
        f"<gml:posList>20 38 21 39</gml:posList>{LAYER}</multiPointGeometry>"
        f'<multiMFD kind="{kind}" size="2">{law}</multiMFD>{RUPTURES}</multiPointSource>'
    )


def group(sources, attributes=""):
    return f'<sourceGroup name="g" {attributes}>{sources}</sourceGroup>'


def model(sources):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<nrml xmlns:gml="http://www.opengis.net/gml" '
        f'xmlns="http://openquake.org/xmlns/nrml/0.5"><sourceModel name="made up">{sources}'
        "</sourceModel></nrml>"
    )
