"""The public functions. Each `timeout` is in seconds, and raises LimitError when it runs out.

Each `theory` is joined with that of the problem or text beside it. Each `syntax` is that of any
text in the call which does not start with a `syntax` statement.
"""
