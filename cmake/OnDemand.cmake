# Libraries that are loaded when a file needs them (support/shared_library.hpp). The build takes
# only their headers and their names.

# Sets <variable> to the path of a library with its major version, as a program would load it.
function(phistep_find_loadable variable)
  find_library(${variable}_FILE ${ARGN} REQUIRED)
  file(REAL_PATH ${${variable}_FILE} path)
  string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" path ${path})
  set(${variable} ${path} PARENT_SCOPE)
endfunction()

pkg_search_module(PHISTEP_HDF5 QUIET hdf5-serial hdf5)
find_path(PHISTEP_HDF5_HEADERS hdf5_hl.h HINTS ${PHISTEP_HDF5_INCLUDE_DIRS} PATH_SUFFIXES hdf5/serial REQUIRED)
phistep_find_loadable(PHISTEP_HDF5_LIBRARY NAMES hdf5_serial_hl hdf5_hl NAMES_PER_DIR
                      HINTS ${PHISTEP_HDF5_LIBRARY_DIRS})
# The headers of a parallel HDF5 include mpi.h, which is in another of its folders.
set(PHISTEP_HDF5_FOLDERS ${PHISTEP_HDF5_HEADERS} ${PHISTEP_HDF5_INCLUDE_DIRS})

find_path(PHISTEP_MATIO_HEADERS matio.h REQUIRED)
phistep_find_loadable(PHISTEP_MATIO_LIBRARY NAMES matio)

find_path(PHISTEP_ZLIB_HEADERS zlib.h REQUIRED)
phistep_find_loadable(PHISTEP_ZLIB_LIBRARY NAMES z)
