#include <phistep/support/shared_library.hpp>

#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>

namespace phistep::detail {

SharedLibrary::SharedLibrary(const std::string& path, const std::string& advice)
    : handle_(dlopen(std::filesystem::path(path).filename().c_str(), RTLD_LAZY)) {
  if (handle_ == nullptr) handle_ = dlopen(path.c_str(), RTLD_LAZY);
  if (handle_ == nullptr) throw std::runtime_error(std::string(dlerror()) + "; " + advice);
}

void* SharedLibrary::address_of(const char* name) const {
  void* const address = dlsym(handle_, name);
  if (address == nullptr) throw std::runtime_error(std::string("a library lacks ") + name);
  return address;
}

}  // namespace phistep::detail
