import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from contactsim.structures.constraints import eliminate


@given(
    st.lists(st.dictionaries(st.integers(0, 11), st.integers(-3, 3).map(float), min_size=1, max_size=3), max_size=10)
)
def test_elimination_spans_exactly_the_motions_that_meet_the_constraints(conditions):
    matrix = np.array([[terms.get(dof, 0.0) for dof in range(12)] for terms in [{}, *conditions]])
    expansion = eliminate(12, conditions)[0].toarray()
    assert np.abs(matrix @ expansion).max() < 1e-9
    assert np.linalg.matrix_rank(expansion) == expansion.shape[1] == 12 - np.linalg.matrix_rank(matrix)
