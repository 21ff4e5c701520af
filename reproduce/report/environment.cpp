#include <phistep/reproduce/report/report.hpp>
#include <phistep/support/files/file.hpp>
#include <phistep/support/platform.hpp>

#include <build_info.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/evp.h>

#include <array>
#include <memory>
#include <stdexcept>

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
  constexpr std::size_t piece = 1 << 20;
  const detail::File file(open(path.c_str(), O_RDONLY | O_CLOEXEC), path);
  if (!file.is_open()) detail::throw_file_error("read", path);
  const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context(EVP_MD_CTX_new(),
                                                                   EVP_MD_CTX_free);
  bool working = context && EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr) == 1;
  for (std::uint64_t done = 0; working && done < file.size(); done += piece) {
    const std::string bytes = file.read(done, piece);
    working = EVP_DigestUpdate(context.get(), bytes.data(), bytes.size()) == 1;
  }
  std::array<unsigned char, 32> digest{};
  if (!working || EVP_DigestFinal_ex(context.get(), digest.data(), nullptr) != 1) {
    throw std::runtime_error("OpenSSL could not compute the SHA-256 of " +
                             detail::quote_path(path));
  }
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace phistep::reproduce
