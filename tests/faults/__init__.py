"""Random programs of which about half are faulty: modules named `DIALECT` or `DIALECT_TOPIC`.

A module has `generate(random) -> Program`, and `REFUSALS`, which gives for each of rulesift's
codes a pattern that finds the same fault in the engine's message.
"""
