def greet(name: str) -> str:
    # A comment wraps sooner than code does.
    return f"Hello, {name}"
