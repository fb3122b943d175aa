# The dependencies of pyproject.toml, from conda-forge. tests/test_install.py compares the lists.
# Add the project itself with `pip install --no-deps -e .`: a pip section cannot hold that option.
name: minimax-siting
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - bokeh>=3.9,<3.10
  - defusedxml>=0.7
  - geopandas>=1.0
  - holoviews>=1.23
  - jinja2>=3.1
  - llvmlite>=0.45
  - markupsafe>=2.1
  - matplotlib-base>=3.9
  - numba>=0.62
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - panel>=1.9
  - param>=2.4
  - pillow>=10.1
  - pyogrio>=0.11
  - pyproj>=3.6.1
  - rasterio>=1.4.1
  - scipy>=1.15
  - shapely>=2.1.1
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - xyzservices>=2023.2
