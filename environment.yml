# conda env create -f environment.yml && conda activate kernelipm && snakemake
# Conda supplies Python; pip supplies the packages, since several are on PyPI only.
name: kernelipm
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - ipykernel>=6.29
      - jinja2>=3.1
      - jupyter-client>=8.0
      - jupytext>=1.16
      - llvmlite>=0.44
      - matplotlib>=3.9
      - mpmath>=1.3
      - nbclient>=0.10
      - nbformat>=5.9
      - numba>=0.61
      - numba<0.63; sys_platform == 'darwin' and platform_machine == 'x86_64'
      - numpy>=2.0
      - platformdirs>=4.0
      - pooch>=1.8
      - psutil>=5.9.4
      - pydantic>=2.8
      - pypandoc-binary>=1.17
      - python-flint>=0.9
      - pyyaml>=6.0
      - qdldl>=0.1.9
      - requests>=2.31
      - rich>=13.7
      - scipy>=1.14
      - snakemake>=9.12
      - sympy>=1.14
      - threadpoolctl>=3.5
      - typer>=0.27.2
      - typst>=0.15
      - ziamath>=0.13
      - --editable .[cvxpy,dev,peers]
