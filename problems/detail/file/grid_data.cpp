#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/support/text.hpp>
#include <phistep/support/text_reader.hpp>

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <memory>
#include <utility>

namespace phistep::detail::file {
namespace {

/// The finalizer of SplitMix64 (Steele, Lea and Flood 2014).
std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27U) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31U;
}

std::string ending_of(std::string_view name) {
  std::string ending(name.substr(std::min(name.rfind('.'), name.size())));
  for (char& letter : ending) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return ending;
}

/// Reads the array `u`, or the only array.
void read_npz(const std::string& path, GridData& data) {
  const std::unique_ptr<void, int (*)(unzFile)> archive(unzOpen64(path.c_str()), unzClose);
  unz_global_info64 contents{};
  if (!archive || unzGetGlobalInfo64(archive.get(), &contents) != UNZ_OK) {
    throw InputError(quote(path) + " is not a complete .npz file");
  }
  if (contents.number_entry != 1 && unzLocateFile(archive.get(), "u.npy", 1) != UNZ_OK) {
    throw InputError(quote(path) + " has no array named 'u'");
  }
  const std::string damaged = quote(path) + " is damaged";
  if (unzOpenCurrentFile(archive.get()) != UNZ_OK) throw InputError(damaged);
  const auto source = [&](char* bytes, std::size_t count) {
    return std::cmp_equal(unzReadCurrentFile(archive.get(), bytes, static_cast<unsigned>(count)),
                          count);
  };
  read_npy(source, path, data);
  if (unzCloseCurrentFile(archive.get()) != UNZ_OK) throw InputError(damaged);
}

}  // namespace

GridData::GridData(std::vector<Axis> axes, bool keep) : axes_(std::move(axes)) {
  if (keep) values_.resize(points());
}

std::size_t GridData::points() const {
  return axes_[0].points * (axes_.size() > 1 ? axes_[1].points : 1);
}

std::string GridData::shape_text() const {
  if (axes_.size() == 1) return fmt::format("{}", points());
  return fmt::format("{} x {}", axes_[0].points, axes_[1].points);
}

void GridData::put(std::size_t index, Complex value) {
  if (!values_.empty()) values_[index] = value;
  complex_ = complex_ || value.imag() != 0;
  // A sum, so that the order of reading does not matter. Adding 0 turns -0 into 0.
  const auto bits = [](double part) { return std::bit_cast<std::uint64_t>(part + 0.0); };
  digest_ += scramble(scramble(scramble(index + 1) + bits(value.real())) + bits(value.imag()));
}

void GridData::restart() {
  digest_ = 0;
  complex_ = false;
}

bool names_data_file(std::string_view text) {
  const std::string ending = ending_of(text);
  return ending == ".csv" || ending == ".tsv" || ending == ".txt" || ending == ".dat" ||
         ending == ".npy" || ending == ".npz";
}

void read_data_file(const std::filesystem::path& path, GridData& data) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw InputError(quote(path.string()) + " is read more than once, so it cannot be a pipe");
  }
  std::ifstream input = open_input(path);
  const std::string ending = ending_of(path.string());
  if (ending == ".npz") return read_npz(path.string(), data);
  if (ending != ".npy") return read_csv(input, path.string(), data);
  const auto source = [&](char* bytes, std::size_t count) {
    return input.read(bytes, static_cast<std::streamsize>(count)).good();
  };
  read_npy(source, path.string(), data);
}

}  // namespace phistep::detail::file
