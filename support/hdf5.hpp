#pragma once

// HDF5's C interface, loaded on first use. Write PHISTEP_HDF5(H5Fopen)(...) for a function, and
// PHISTEP_HDF5(H5T_NATIVE_DOUBLE_g) for what HDF5 calls H5T_NATIVE_DOUBLE.

#include <phistep/support/shared_library.hpp>

#include <hdf5.h>
#include <hdf5_hl.h>

#include <mutex>
#include <string>
#include <utility>

// Flags such as H5F_ACC_RDONLY would call the library directly.
#undef H5CHECK
#undef H5OPEN
#define H5CHECK
#define H5OPEN

#define PHISTEP_HDF5(name) (*::phistep::detail::hdf5::library().find<decltype(&::name)>(#name))

namespace phistep::detail::hdf5 {

const SharedLibrary& library();

/// Hold one around all calls. HDF5 is not always built thread-safe, and unless it is told
/// otherwise it prints its errors.
class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

 private:
  std::unique_lock<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// The innermost cause of the last failure, in a few words.
std::string last_error();

/// Owns an open file, dataset, type or the like. A negative identifier is none.
class Handle {
 public:
  explicit Handle(hid_t id = -1) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  hid_t id() const { return id_; }
  bool is_open() const { return id_ >= 0; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
};

/// Empty if `object` has no such attribute, or if the attribute is not one string.
std::string text_attribute(const Handle& object, const char* name);

}  // namespace phistep::detail::hdf5
