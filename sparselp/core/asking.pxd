"""From C's loops to Python's stop signal."""

cdef inline int ask(void *context) noexcept with gil:
    """`context` is a list that holds the question, and takes any exception (Ctrl-C) to be raised later."""
    try:
        return bool((<list>context)[0]())
    except BaseException as error:
        (<list>context).append(error)
        return 1
