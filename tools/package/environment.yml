# Everything that eddywalk needs but Random123's headers. docs/install.md says how to use it.
name: eddywalk
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake
  - make
  - pkg-config
  - openmpi
  - hdf5=*=mpi_openmpi*
  - petsc=*=real*
  - libpnetcdf
  - fftw
  - muparser
  - python
  - numpy
  - scipy
  - h5py
  - h5netcdf
  - xarray
  - matplotlib-base
  - pillow
  - pytest
