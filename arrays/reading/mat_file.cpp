// MATLAB's .mat files, through matio.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/array_labels.hpp>
#include <phistep/support/hdf5.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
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
    PHISTEP_MATIO(Mat_LogInitFunc)
    ("phistep", [](int level, char* /*message*/) {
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

  std::vector<std::string> names() const override {
    std::vector<std::string> all;
    for (const auto& variable : variables_) all.push_back(variable.first);
    return all;
  }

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

  Vector read(const std::string& name, const Box& box) const override {
    const Shape shape = info(name).shape;
    matvar_t& variable = *variables_.at(name);
    switch (variable.class_type) {
      case MAT_C_SINGLE:
        return read_as<float>(variable, shape, box);
      case MAT_C_INT8:
        return read_as<std::int8_t>(variable, shape, box);
      case MAT_C_UINT8:
        return read_as<std::uint8_t>(variable, shape, box);
      case MAT_C_INT16:
        return read_as<std::int16_t>(variable, shape, box);
      case MAT_C_UINT16:
        return read_as<std::uint16_t>(variable, shape, box);
      case MAT_C_INT32:
        return read_as<std::int32_t>(variable, shape, box);
      case MAT_C_UINT32:
        return read_as<std::uint32_t>(variable, shape, box);
      case MAT_C_INT64:
        return read_as<std::int64_t>(variable, shape, box);
      case MAT_C_UINT64:
        return read_as<std::uint64_t>(variable, shape, box);
      default:
        return read_as<double>(variable, shape, box);
    }
  }

 private:
  using Variable = std::unique_ptr<matvar_t, decltype(&::Mat_VarFree)>;

  [[noreturn]] void fail_damaged() const {
    throw InputError(quote(path_) + " is damaged or cut short");
  }

  /// `fill` has matio write `count` numbers to the address that it is given.
  template <class Number, class Fill>
  Vector numbers_from(const matvar_t& variable, std::size_t count, const Fill& fill) const {
    // What matio leaves unread must not pass for zeros.
    constexpr Number unread = std::numeric_limits<Number>::quiet_NaN();
    std::vector<Number> real(count, unread);
    std::vector<Number> imaginary(variable.isComplex != 0 ? count : 0, unread);
    mat_complex_split_t parts{real.data(), imaginary.data()};
    matio_complained = false;
    if (fill(imaginary.empty() ? static_cast<void*>(real.data()) : &parts) != 0 ||
        matio_complained) {
      fail_damaged();
    }
    Vector values(count);
    for (std::size_t i = 0; i < count; ++i) {
      values[i] = {static_cast<double>(real[i]),
                   imaginary.empty() ? 0 : static_cast<double>(imaginary[i])};
    }
    return values;
  }

  template <class Number>
  Vector read_as(matvar_t& variable, const Shape& shape, const Box& box) const {
    if (count_of(shape_of(box)) == 0) return {};
    // Before version 7.3, matio 1.5.23 gives wrong numbers for some slabs.
    return PHISTEP_MATIO(Mat_GetVersion)(file_.get()) == MAT_FT_MAT73
               ? read_slab<Number>(variable, box)
               : read_in_pieces<Number>(variable, shape, box);
  }

  template <class Number>
  Vector read_slab(matvar_t& variable, const Box& box) const {
    std::vector<int> start;
    std::vector<int> stride(box.size(), 1);
    std::vector<int> edge;
    for (const Stretch& index : box) {
      start.push_back(static_cast<int>(index.first));
      edge.push_back(static_cast<int>(index.count));
    }
    return numbers_from<Number>(variable, count_of(shape_of(box)), [&](void* into) {
      return PHISTEP_MATIO(Mat_VarReadData)(file_.get(), &variable, into, start.data(),
                                            stride.data(), edge.data());
    });
  }

  template <class Number>
  Vector read_in_pieces(matvar_t& variable, const Shape& shape, const Box& box) const {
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
          piece = numbers_from<Number>(variable, held.count, [&](void* into) {
            return PHISTEP_MATIO(Mat_VarReadDataLinear)(file_.get(), &variable, into,
                                                        static_cast<int>(at), 1,
                                                        static_cast<int>(held.count));
          });
        }
        values.push_back(piece[at - held.first]);
      }
    });
    return values;
  }

  /// Version 7.3 is HDF5.
  hdf5::Session session_;
  std::string path_;
  std::unique_ptr<mat_t, decltype(&::Mat_Close)> file_{nullptr, &PHISTEP_MATIO(Mat_Close)};
  std::map<std::string, Variable> variables_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_mat(const std::string& path) {
  return std::make_unique<MatFile>(path);
}

}  // namespace phistep::detail::file

#undef PHISTEP_MATIO
