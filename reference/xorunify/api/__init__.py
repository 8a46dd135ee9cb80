"""The public functions. Each `timeout` is in seconds, and raises LimitError when it runs out.

A `theory` argument is joined with the theory of the problem or text in the same call. A `syntax`
argument gives the notation of any text in the call that does not start with a `syntax` statement.
"""
