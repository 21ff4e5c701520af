// MAT-files of versions 4 to 7, through matio. Version 7.3 is in hdf5_file.cpp.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/support/hdf5.hpp>
#include <phistep/support/text_reader.hpp>

#include <matio.h>

#include <algorithm>
#include <array>
#include <climits>
#include <limits>
#include <map>
#include <utility>

#define PHISTEP_MATIO(name) (*matio_library().find<decltype(&::name)>(#name))

namespace phistep::detail::file {
namespace {

const SharedLibrary& matio_library() {
  static const SharedLibrary loaded(
      PHISTEP_MATIO_LIBRARY, ".mat files need libmatio; on Debian 12: apt-get install libmatio11");
  return loaded;
}

/// matio reports some failures only to its log.
thread_local bool matio_complained = false;

class MatFile final : public ArrayFile {
 public:
  explicit MatFile(std::string path) : path_(std::move(path)) {
    // The message is const from matio 1.5.27 on.
    PHISTEP_MATIO(Mat_LogInitFunc)
    ("phistep", [](int level, auto* /*message*/) {
      if (level <= MATIO_LOG_LEVEL_WARNING) matio_complained = true;
    });
    matio_complained = false;
    file_.reset(PHISTEP_MATIO(Mat_Open)(path_.c_str(), MAT_ACC_RDONLY));
    if (!file_) {
      throw InputError(quote(path_) + " is not a whole binary MAT-file; in Octave, use save -v7");
    }
    while (matvar_t* const next = PHISTEP_MATIO(Mat_VarReadNextInfo)(file_.get())) {
      Variable variable(next, &PHISTEP_MATIO(Mat_VarFree));
      if (next->name != nullptr && next->name[0] != '\0') {
        variables_.insert_or_assign(next->name, std::move(variable));
      }
    }
    // The coordinates may be in the part that was lost.
    if (matio_complained) fail_damaged();
  }

  Writer writer() const override { return Writer::matlab; }

  std::vector<std::string> names() const override { return names_in(variables_); }

  ArrayInfo info(const std::string& name) const override {
    const matvar_t& variable = *variables_.at(name);
    if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64) {
      throw InputError(
          fmt::format("{} in {} is not a full array of numbers", quote(name), quote(path_)));
    }
    if (variable.dims == nullptr) fail_damaged();
    const Shape shape(variable.dims, variable.dims + variable.rank);
    if (!is_countable(shape) ||
        std::ranges::any_of(shape, [](auto size) { return size > INT_MAX; })) {
      fail_damaged();
    }
    return {shape, true};
  }

  /// Reads stretches of storage, as matio 1.5.23 gives wrong numbers for some slabs.
  Vector read(const std::string& name, const Box& box) const override {
    // In the order of matio's classes, from MAT_C_DOUBLE to MAT_C_UINT64.
    constexpr std::array readers{
        &MatFile::read_piece<double>,       &MatFile::read_piece<float>,
        &MatFile::read_piece<std::int8_t>,  &MatFile::read_piece<std::uint8_t>,
        &MatFile::read_piece<std::int16_t>, &MatFile::read_piece<std::uint16_t>,
        &MatFile::read_piece<std::int32_t>, &MatFile::read_piece<std::uint32_t>,
        &MatFile::read_piece<std::int64_t>, &MatFile::read_piece<std::uint64_t>};
    matvar_t& variable = *variables_.at(name);
    const Shape shape = info(name).shape;
    const std::size_t all = count_of(shape);
    if (all > INT_MAX) fail_damaged();
    // Few pieces, as each is decompressed from the start of the array.
    const std::size_t piece_size = std::max(all / 32, std::size_t{1} << 16U);
    Stretch held;
    Vector piece;
    Vector values;
    for_each_run(shape, true, box, [&](Stretch run) {
      for (std::size_t at = run.first; at < run.end(); ++at) {
        if (!held.contains(at)) {
          held = {at, std::min(piece_size, all - at)};
          piece = (this->*readers.at(variable.class_type - MAT_C_DOUBLE))(variable, held);
        }
        values.push_back(piece[at - held.first]);
      }
    });
    return values;
  }

 private:
  using Variable = std::unique_ptr<matvar_t, decltype(&::Mat_VarFree)>;

  [[noreturn]] void fail_damaged() const {
    throw InputError(quote(path_) + " is damaged or cut short");
  }

  template <class Number>
  Vector read_piece(matvar_t& variable, Stretch piece) const {
    const std::size_t count = piece.count;
    // What matio leaves unread must not pass for zeros.
    constexpr Number unread = std::numeric_limits<Number>::quiet_NaN();
    std::vector<Number> real(count, unread);
    std::vector<Number> imaginary(variable.isComplex != 0 ? count : 0, unread);
    mat_complex_split_t parts{real.data(), imaginary.data()};
    matio_complained = false;
    const int status = PHISTEP_MATIO(Mat_VarReadDataLinear)(
        file_.get(), &variable, imaginary.empty() ? static_cast<void*>(real.data()) : &parts,
        static_cast<int>(piece.first), 1, static_cast<int>(count));
    if (status != 0 || matio_complained) fail_damaged();
    Vector values(count);
    for (std::size_t i = 0; i < count; ++i) {
      values[i] = {static_cast<double>(real[i]),
                   imaginary.empty() ? 0 : static_cast<double>(imaginary[i])};
    }
    return values;
  }

  /// matio's log also takes over that of HDF5, which the session restores.
  hdf5::Session session_;
  std::string path_;
  std::unique_ptr<mat_t, decltype(&::Mat_Close)> file_{nullptr, &PHISTEP_MATIO(Mat_Close)};
  std::map<std::string, Variable> variables_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_mat(const std::string& path) {
  std::string version(4, ' ');
  open_input(path).seekg(124).read(version.data(), 4);
  // matio gives up on a file of version 7.3 at its first function handle or object.
  if (version == std::string_view("\0\2IM", 4) || version == std::string_view("\2\0MI", 4)) {
    return open_mat73(path);
  }
  return std::make_unique<MatFile>(path);
}

}  // namespace phistep::detail::file

#undef PHISTEP_MATIO
