import gc
import threading

_SHORT_COMMAND_SECONDS = 2


def run() -> None:
    # Importing makes many objects that last. Searching them for garbage, again and again and once
    # more at the end, is much of a short command's time.
    gc.disable()
    later = threading.Timer(_SHORT_COMMAND_SECONDS, gc.enable)
    later.daemon = True
    later.start()
    from signwire.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
