#include <phistep/support/files/temporary_file.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace phistep::detail {
namespace {

File create_temporary() {
  // temp_directory_path() would fail without naming the folder or the variable.
  const char* const chosen = std::getenv("TMPDIR");
  const bool is_chosen = chosen != nullptr && *chosen != '\0';
  const auto folder = std::filesystem::absolute(is_chosen ? chosen : "/tmp");
  std::string name = folder / "phistep-XXXXXX";
  const int descriptor = ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) {
    throw_file_error(is_chosen ? "make a temporary file in TMPDIR" : "make a temporary file in",
                     folder);
  }
  return {descriptor, name};
}

}  // namespace

TemporaryFile::TemporaryFile() : file_(create_temporary()) {}

TemporaryFile::~TemporaryFile() {
  ::unlink(file_.name().c_str());
}

File open_nameless_temporary() {
  File file = create_temporary();
  ::unlink(file.name().c_str());
  return file;
}

}  // namespace phistep::detail
