#pragma once

#include <string>

namespace phistep::detail {

/// A library that is loaded only when a file needs it. Linked in the usual way, HDF5 and what it
/// depends on would triple the time in which the command starts. It is never unloaded.
class SharedLibrary {
 public:
  /// `path` is where it was when phistep was built; it is first sought by its name. `advice` ends
  /// the message of the std::runtime_error that is thrown if it cannot be loaded.
  SharedLibrary(const std::string& path, const std::string& advice);

  /// A function or a variable. Throws std::runtime_error if there is none of that name.
  template <class Pointer>
  Pointer find(const char* name) const {
    return reinterpret_cast<Pointer>(address_of(name));
  }

 private:
  void* address_of(const char* name) const;

  void* handle_;
};

}  // namespace phistep::detail
