"""A command's reading and drawing, begun in a second process before they are needed."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hazmap._catalog.options import ReadOptions
from hazmap._engine.cores import cores
from hazmap._engine.second_process import SecondProcess
from hazmap._output.targets import PICTURES

if TYPE_CHECKING:
    from hazmap._catalog.catalog import Catalog
    from hazmap._output.contents import Contents

# What passes between the processes is copied. Beyond these sizes that is not worth the memory.
_MOST_BYTES = 20_000_000
_MOST_VALUES = 10_000_000
_READ = "hazmap._catalog.reading.read:read_catalog"


class BeingRead(list[Path]):
    """The paths of catalogs, and what waits for `read_catalog` of them with these keywords."""

    def __init__(
        self, paths: Sequence[Path], keywords: dict[str, Any], catalog: Callable[[], "Catalog"]
    ) -> None:
        super().__init__(paths)
        self.keywords, self.catalog = keywords, catalog


class Ahead:
    """It does nothing where it would save nothing: on one core, or once JAX is loaded."""

    def __init__(self) -> None:
        self._helps = "jax" not in sys.modules and cores() > 1
        self._second = SecondProcess()
        self._pictures: list[str] = []

    def reading(self, catalogs: Any, options: Mapping[str, Any]) -> Any:
        """What to give the job in place of `catalogs`."""
        if not (self._helps and isinstance(catalogs, list) and _are_small_files(catalogs)):
            return catalogs
        keywords = ReadOptions.of(options).as_keywords()
        read = self._second.submit(_READ, catalogs, **keywords)

        def catalog() -> "Catalog":
            found: Catalog = read()
            if not self._pictures:
                self.close()
            return found

        return BeingRead(catalogs, keywords, catalog)

    def prepare_pictures(self, outputs: Sequence[str]) -> None:
        if self._helps:
            self._pictures = [name for name in outputs if Path(name).suffix.lower() in PICTURES]
        if self._pictures:
            self._second.submit("hazmap._output.picture_bytes:warm_up")

    def drawing(self, contents: "Contents") -> dict[str, Callable[[Path], None]]:
        """What writes each of the pictures, for those that are begun here."""
        if contents.kind != "grid" or len(contents) * len(contents.columns) > _MOST_VALUES:
            self.close()
            return {}
        return {name: self._writer(contents, Path(name).suffix) for name in self._pictures}

    def close(self) -> None:
        self._second.close()

    def _writer(self, contents: "Contents", suffix: str) -> Callable[[Path], None]:
        drawn = self._second.submit("hazmap._output.picture_bytes:picture_bytes", contents, suffix)

        def write(path: Path) -> None:
            path.write_bytes(drawn())

        return write


def _are_small_files(paths: Sequence[Path]) -> bool:
    """A pipe can be read only once, and what /dev/stdin names differs between processes."""
    files = [path for path in paths if os.path.isfile(path)]  # noqa: PTH113
    if len(files) < len(paths) or any(path.parts[1:2] in (("dev",), ("proc",)) for path in files):
        return False
    return sum(path.stat().st_size for path in files) <= _MOST_BYTES
