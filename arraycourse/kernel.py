"""The one kernel that the course runs on."""

from jupyter_client.kernelspec import KernelSpecManager
from traitlets import default

KERNELSPEC = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


class OwnKernelOnly(KernelSpecManager):
    """Offers this Python alone: a `python3` kernel installed elsewhere would lack arraylib."""

    @default("kernel_dirs")
    def _no_folders(self) -> list[str]:
        return []
