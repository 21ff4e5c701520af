#include <phistep/reproduce/report/report.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/platform.hpp>

#include <build_info.hpp>
#include <sha2.h>

#include <array>

namespace phistep::reproduce {

Environment build_environment() {
  return {build_info::version,
          build_info::commit,
          build_info::compiler,
          build_info::flags,
          detail::platform::processor_name(),
          {build_info::libraries.begin(), build_info::libraries.end()}};
}

std::string file_sha256(const std::filesystem::path& path) {
  std::array<char, SHA256_DIGEST_STRING_LENGTH> digest{};
  if (SHA256File(path.c_str(), digest.data()) == nullptr) detail::throw_file_error("read", path);
  return digest.data();
}

}  // namespace phistep::reproduce
