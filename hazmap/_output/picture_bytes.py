"""A picture as bytes, for a process that draws for another."""

import io

from hazmap._output.coastlines import preload
from hazmap._output.contents import Contents
from hazmap._output.picture import write_picture
from hazmap._output.style import new_figure, save_figure, styled


def warm_up() -> None:
    """Load the fonts, the writer and a region's coastlines before they are needed."""
    with styled():
        figure = new_figure(1, 1)
        for size, weight in ((6.5, "normal"), (8, "normal"), (9, "normal"), (12, "bold")):
            figure.text(0, 0, "PGA", fontsize=size, fontweight=weight)
        save_figure(figure, io.BytesIO())
    preload()


def picture_bytes(contents: Contents, suffix: str) -> bytes:
    stream = io.BytesIO()
    write_picture(contents, stream, suffix[1:].lower())
    return stream.getvalue()
