"""Where releases 1.0 and 1.1 defined the public names. Their pickles hold these paths.

The paths are a record of the past, so they stay as they are when code moves.
"""

HOMES = {
    "xorunify_props.conform.function": "ConformanceError assert_conforms",
    "xorunify_props.properties": "assert_correct assert_covers assert_covers_ground_solutions "
    "assert_invariant assert_sound",
    "xorunify_props.strategies": "planted_problems problems terms",
}
