import pickle

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hazmap._engine.blocks import Blocking
from hazmap._engine.store import BlockStore
from hazmap._places.tiles import hilbert_order


@given(rows=st.integers(1, 700), columns=st.integers(1, 700), data=st.data())
def test_blocks_written_in_any_order_read_back_in_rows(rows, columns, data):
    values = np.arange(2 * rows * columns, dtype=np.float32).reshape(2, rows, columns)
    layout = Blocking((rows, columns))
    store = BlockStore(["a", "b"], layout)
    for block in data.draw(st.permutations(range(len(layout)))):
        store.write_block(block, values[(slice(None), *layout.window(block))])
    start = data.draw(st.integers(0, rows * columns - 1))
    stop = data.draw(st.integers(start, rows * columns + 5))
    for kept in (store, pickle.loads(pickle.dumps(store))):
        np.testing.assert_array_equal(kept.read("b", start, stop), values[1].ravel()[start:stop])


def test_the_hilbert_curve_steps_to_a_neighbour():
    points = np.indices((32, 32)).reshape(2, -1)
    path = points[:, hilbert_order(*points, 5)]
    assert (np.abs(np.diff(path)).sum(0) == 1).all()
