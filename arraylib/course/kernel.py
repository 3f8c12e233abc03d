"""The one kernel that the course runs on."""

from jupyter_client.kernelspec import KernelSpecManager


class OwnKernelOnly(KernelSpecManager):
    """Offers this Python alone: a `python3` kernel installed elsewhere would lack arraylib."""

    def _kernel_dirs_default(self) -> list[str]:
        return []
