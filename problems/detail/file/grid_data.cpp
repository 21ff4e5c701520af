#include <phistep/problems/detail/file/grid_data.hpp>
#include <phistep/support/hash.hpp>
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

std::string ending_of(std::string_view name) {
  std::string ending(name.substr(std::min(name.rfind('.'), name.size())));
  for (char& letter : ending) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return ending;
}

/// Reads the array of the field; failing that, `u` or the only array.
void read_npz(const std::string& path, GridData& data) {
  const std::unique_ptr<void, int (*)(unzFile)> archive(unzOpen64(path.c_str()), unzClose);
  unz_global_info64 contents{};
  if (!archive || unzGetGlobalInfo64(archive.get(), &contents) != UNZ_OK) {
    throw InputError(quote(path) + " is not a complete .npz file");
  }
  const DataRequest& request = data.request();
  const auto locate = [&](const std::string& name) {
    return unzLocateFile(archive.get(), (name + ".npy").c_str(), 1) == UNZ_OK;
  };
  const auto has_stand_in = [&] {
    return contents.number_entry == 1 ? unzGoToFirstFile(archive.get()) == UNZ_OK
                                      : !request.is_other_field("u") && locate("u");
  };
  if (!locate(request.field) && (request.by_name || !has_stand_in())) {
    throw InputError(quote(path) + " has no array named " + quote(request.field));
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

bool DataRequest::is_other_field(std::string_view name) const {
  return name != field && std::ranges::count(fields, name) > 0;
}

GridData::GridData(DataRequest request, std::vector<Axis> axes, bool keep)
    : request_(std::move(request)), axes_(std::move(axes)) {
  if (keep) values_.resize(points());
}

std::size_t GridData::points() const {
  std::size_t count = 1;
  for (const Axis& axis : axes_) count *= axis.points;
  return count;
}

std::string GridData::shape_text() const {
  std::string text;
  for (const Axis& axis : axes_) {
    text += fmt::format("{}{}", text.empty() ? "" : " x ", axis.points);
  }
  return text;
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
  if (data.request().by_name) {
    throw InputError(quote(path.string()) +
                     " holds one array; give a file for each field below [initial], or an .npz");
  }
  const auto source = [&](char* bytes, std::size_t count) {
    return input.read(bytes, static_cast<std::streamsize>(count)).good();
  };
  read_npy(source, path.string(), data);
}

}  // namespace phistep::detail::file
