"""Hand the kernels to setuptools. build_system/ builds them, and pyproject.toml has the rest."""

from setuptools import setup

from build_system import backend, kernels, targets

if __name__ == "__main__":  # where processes are spawned, those of Cython import this file
    wheel = {}
    if tag := targets.chosen().tag:
        wheel["plat_name"] = tag
    if targets.STABLE_ABI:
        wheel["py_limited_api"] = targets.OLDEST_PYTHON_TAG
    setup(
        cmdclass={"build_ext": kernels.BuildKernels},
        ext_modules=kernels.extensions(),
        options={"build": {"build_lib": backend.STAGING}, "bdist_wheel": wheel},
    )
