import gc


def run() -> None:
    # Importing makes many objects that last. Searching them for garbage again and again, and once
    # more at the end, is much of a short command's time.
    gc.set_threshold(50_000)
    from signwire.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
