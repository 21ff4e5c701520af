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

std::string text_attribute(const Handle& object, const char* name) {
  if (PHISTEP_HDF5(H5Aexists)(object.id(), name) <= 0) return "";
  const Handle attribute(PHISTEP_HDF5(H5Aopen)(object.id(), name, H5P_DEFAULT));
  const Handle type(PHISTEP_HDF5(H5Aget_type)(attribute.id()));
  const Handle space(PHISTEP_HDF5(H5Aget_space)(attribute.id()));
  if (PHISTEP_HDF5(H5Tget_class)(type.id()) != H5T_STRING ||
      PHISTEP_HDF5(H5Sget_simple_extent_npoints)(space.id()) != 1) {
    return "";
  }
  if (PHISTEP_HDF5(H5Tis_variable_str)(type.id()) > 0) {
    char* letters = nullptr;
    PHISTEP_HDF5(H5Aread)(attribute.id(), type.id(), static_cast<void*>(&letters));
    std::string text = letters == nullptr ? "" : letters;
    PHISTEP_HDF5(H5free_memory)(letters);
    return text;
  }
  std::string text(PHISTEP_HDF5(H5Tget_size)(type.id()), '\0');
  PHISTEP_HDF5(H5Aread)(attribute.id(), type.id(), text.data());
  // A string of fixed length is padded with zeros or spaces.
  return text.substr(0, text.find('\0')).substr(0, text.find_last_not_of(' ') + 1);
}

}  // namespace phistep::detail::hdf5
