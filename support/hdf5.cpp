#include <phistep/support/hdf5.hpp>

namespace phistep::detail::hdf5 {
namespace {

std::recursive_mutex hdf5_mutex;

}  // namespace

const SharedLibrary& library() {
  // The high-level library brings the other with it.
  static const SharedLibrary loaded = [] {
    const SharedLibrary opened(
        PHISTEP_HDF5_LIBRARY,
        "HDF5 files need libhdf5; on Debian 12: apt-get install libhdf5-hl-100");
    // Its own cleaning up at exit crashes after a file could not be closed, as on a full disk.
    opened.find<decltype(&H5dont_atexit)>("H5dont_atexit")();
    opened.find<decltype(&H5open)>("H5open")();
    return opened;
  }();
  return loaded;
}

Session::Session() : lock_(hdf5_mutex) {
  PHISTEP_HDF5(H5Eget_auto2)(H5E_DEFAULT, &printer_, &printer_data_);
  PHISTEP_HDF5(H5Eset_auto2)(H5E_DEFAULT, nullptr, nullptr);
}

// NOLINTNEXTLINE(bugprone-exception-escape): the constructor has found the same function.
Session::~Session() {
  PHISTEP_HDF5(H5Eset_auto2)(H5E_DEFAULT, printer_, printer_data_);
}

std::string last_error() {
  std::string cause = "HDF5 gave no cause";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  PHISTEP_HDF5(H5Ewalk2)(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  return cause.substr(0, cause.find_first_of(":\n"));
}

// NOLINTNEXTLINE(bugprone-exception-escape): every HDF5 has this function.
Handle::~Handle() {
  if (!is_open()) return;
  const Session session;
  PHISTEP_HDF5(H5Idec_ref)(id_);
}

}  // namespace phistep::detail::hdf5
