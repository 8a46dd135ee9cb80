"""Dialogues between Maude and a client such as Tamarin: auditing them, or taking Maude's part.

`listening` reads what the client says as it arrives, and `stand_in` answers it.

For an audit, `running` starts the client behind a tee, which leaves `recordings`. `exchanges` pairs
each command with its reply, `tally` judges and counts them, and `report` words the result.
`auditing` joins these steps.
"""
