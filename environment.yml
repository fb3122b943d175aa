# conda supplies Python; the dependencies are listed once, in pyproject.toml.
name: minimax-siting
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
