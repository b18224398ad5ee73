"""Simulated events with several magnitudes, in each format that can hold them."""

ORIGINS = (
    "   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta "
    "Gap  mdist  Mdist Qual   Author      OrigID"
)
MAGNITUDES = "Magnitude  Err Nsta Author      OrigID"


def origin_line(day=1, lat=3.4, lon=95.9, kind="ke", author="ISC", number=1):
    start = f"2004/12/{day:02} 00:58:52.05".ljust(36) + f"{lat:8.4f} {lon:9.4f}"
    return (start.ljust(71) + " 26.1f").ljust(115) + f"{kind} {author:<9} {number:>8}"


def magnitude_line(label, value, author="ISC", number=1):
    return f"{label:<5} {value:4.1f} 0.1   12 {author:<9} {number:>8}"


def isf(events, header="DATA_TYPE EVENT IMS1.0"):
    lines = [header, "ISC Bulletin"]
    for day, sizes in enumerate(events, 1):
        lines += [f"Event {600000000 + day} Simulated", ORIGINS, origin_line(day), "", MAGNITUDES]
        lines += [*(magnitude_line(*size) for size in sizes), ""]
    return "\n".join([*lines, "STOP", ""])


def quakeml(events, preferred=None):
    def event(day, sizes):
        listed = "".join(
            f'<magnitude publicID="smi:x/m{day}.{at}"><mag><value>{value}</value></mag>'
            f"<type>{label}</type></magnitude>"
            for at, (label, value) in enumerate(sizes)
        )
        if preferred is not None:
            listed += f"<preferredMagnitudeID>smi:x/m{day}.{preferred}</preferredMagnitudeID>"
        return (
            f'<event publicID="smi:x/e{day}"><origin publicID="smi:x/o{day}">'
            f"<time><value>2004-12-{day:02}T00:58:52.05Z</value></time>"
            "<latitude><value>3.4</value></latitude><longitude><value>95.9</value></longitude>"
            f"<depth><value>26100</value></depth></origin>{listed}</event>"
        )

    return (
        '<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" '
        'xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters publicID="smi:x/p">'
        f"{''.join(event(*each) for each in enumerate(events, 1))}</eventParameters></q:quakeml>"
    )


def isc_csv(events):
    lines = ["EVENTID,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG"]
    for day, sizes in enumerate(events, 1):
        listed = ",".join(f"ISC,{label},{value}" for label, value in sizes)
        lines.append(f"{day},ISC,2004-12-{day:02},00:58:52.05,3.4,95.9,26.1,,{listed}")
    return "\n".join([*lines, ""])


def numbered_columns(events):
    lines = ["time,lat,lon," + ",".join(f"mag{n},magType{n}" for n in (1, 2, 3))]
    for day, sizes in enumerate(events, 1):
        listed = ",".join(f"{value},{label}" for label, value in [*sizes, *[("", "")] * 3][:3])
        lines.append(f"2004-12-{day:02}T00:58:52.05,3.4,95.9,{listed}")
    return "\n".join([*lines, ""])


def fdsn_text(events):
    """A row for each magnitude."""
    lines = ["#EventID|Time|Latitude|Longitude|Depth/km|MagType|Magnitude|EventLocationName"]
    for day, sizes in enumerate(events, 1):
        start = f"e{day}|2004-12-{day:02}T00:58:52.05|3.4|95.9|26.1"
        lines += [f"{start}|{label}|{value}|Simulated" for label, value in sizes]
    return "\n".join([*lines, ""])
