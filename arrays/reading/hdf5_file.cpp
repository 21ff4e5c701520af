// HDF5 files as h5py, xarray, netCDF-4 and MATLAB write them.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/arrays/reading/column_names.hpp>
#include <phistep/support/hdf5.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace phistep::detail::file {
namespace {

using hdf5::Handle;

/// How netCDF's conventions turn a stored number into a value.
struct Packing {
  double scale = 1;
  double offset = 0;
  double fill = std::nan("");  ///< NaN, which equals nothing, where the file names none.
  double missing = std::nan("");
  /// What netCDF stores where nothing was written. This one, for floats, is never real data.
  double default_fill = 0x1.ep122;
  /// What HDF5 was told to store there.
  double filler = 0;
  /// The number of values of an integer type, or 0.
  double range = 0;
  /// The least value of the type, if _Unsigned changes its sign.
  std::optional<double> least;

  /// Data of 8 or 16 bits are often scaled to the whole range, and so reach the default fill value.
  bool may_reach_default_fill() const { return std::abs(default_fill) < 0x1p16; }

  double value_of(double stored) const {
    const double number = least ? stored - range * std::floor((stored - *least) / range) : stored;
    const bool is_missing =
        stored == fill || stored == missing || number == fill || number == missing;
    return is_missing ? std::nan("") : number * scale + offset;
  }
};

class Hdf5File : public ArrayFile {
 public:
  explicit Hdf5File(std::string path) : path_(std::move(path)) {
    if (PHISTEP_HDF5(H5Fis_hdf5)(path_.c_str()) == 0) {
      throw InputError(
          quote(path_) +
          " is not an HDF5 or netCDF-4 file; xarray writes one with engine=\"h5netcdf\"");
    }
    file_ = Handle(check(PHISTEP_HDF5(H5Fopen)(path_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)));
    H5G_info_t top{};
    check(PHISTEP_HDF5(H5Gget_info)(file_.id(), &top));
    for (hsize_t i = 0; i < top.nlinks; ++i) {
      const std::string name = text_from([&](char* text, std::size_t size) {
        return PHISTEP_HDF5(H5Lget_name_by_idx)(file_.id(), ".", H5_INDEX_NAME, H5_ITER_INC, i,
                                                text, size, H5P_DEFAULT);
      });
      // Groups and named types fail to open.
      const Handle set(PHISTEP_HDF5(H5Dopen2)(file_.id(), name.c_str(), H5P_DEFAULT));
      if (set.is_open() && !is_bare_dimension(set.id())) names_.push_back(name);
      if (Handle(PHISTEP_HDF5(H5Gopen2)(file_.id(), name.c_str(), H5P_DEFAULT)).is_open()) {
        groups_.push_back(name);
      }
    }
  }

  std::vector<std::string> names() const override { return names_; }
  bool has_groups() const override { return !groups_.empty(); }

  ArrayInfo info(const std::string& name) const override {
    const Handle set = open(name);
    const Packing packing = is_complex(memory_type(set, name)) ? Packing() : packing_of(set);
    ArrayInfo array{shape_in(set)};
    if (packing.filler != 0) array.unwritten = packing.value_of(packing.filler);
    for (unsigned index = 0; index < array.shape.size(); ++index) {
      array.dimensions.push_back(dimension_name(set, index));
    }
    return array;
  }

  Vector read(const std::string& name, const Box& box) const override {
    const Handle set = open(name);
    const Handle type = memory_type(set, name);
    Vector values(count_of(shape_of(box)));
    if (values.empty()) return values;
    std::vector<hsize_t> start;
    std::vector<hsize_t> count;
    for (const Stretch& index : box) {
      start.push_back(index.first);
      count.push_back(index.count);
    }
    const Handle in_file(check(PHISTEP_HDF5(H5Dget_space)(set.id())));
    if (!box.empty()) {
      check(PHISTEP_HDF5(H5Sselect_hyperslab)(in_file.id(), H5S_SELECT_SET, start.data(), nullptr,
                                              count.data(), nullptr));
    }
    const Handle in_memory(check(
        PHISTEP_HDF5(H5Screate_simple)(static_cast<int>(count.size()), count.data(), nullptr)));
    if (PHISTEP_HDF5(H5Dread)(set.id(), type.id(), in_memory.id(), in_file.id(), H5P_DEFAULT,
                              values.data()) < 0) {
      refuse_unreadable(set, name);
    }
    if (!is_complex(type)) unpack(set, name, values);
    return values;
  }

 protected:
  template <class Status>
  Status check(Status status) const {
    if (status >= 0) return status;
    throw InputError(fmt::format("{} cannot be read: {}", quote(path_), hdf5::last_error()));
  }

  /// Where a filter is missing, HDF5 tells only of its failed search for a plugin.
  [[noreturn]] void refuse_unreadable(const Handle& set, const std::string& name) const {
    std::string cause = hdf5::last_error();
    const Handle settings(check(PHISTEP_HDF5(H5Dget_create_plist)(set.id())));
    for (int i = PHISTEP_HDF5(H5Pget_nfilters)(settings.id()); i-- > 0;) {
      std::array<char, 64> title{};
      const H5Z_filter_t filter = PHISTEP_HDF5(H5Pget_filter2)(
          settings.id(), i, nullptr, nullptr, nullptr, title.size() - 1, title.data(), nullptr);
      if (PHISTEP_HDF5(H5Zfilter_avail)(filter) > 0) continue;
      cause = fmt::format(
          "{} needs the filter {} (number {}), which is not installed; save it with gzip, or set "
          "HDF5_PLUGIN_PATH to the folder of that filter's plugin",
          quote(name), quote(title.data()), filter);
    }
    throw InputError(fmt::format("{} cannot be read: {}", quote(path_), cause));
  }

  /// `get` takes the `arguments`, and then a buffer to fill and its size.
  template <class Get, class... Arguments>
  static std::string text_from(const Get& get, Arguments... arguments) {
    std::array<char, 1024> text{};
    return get(arguments..., text.data(), text.size() - 1) > 0 ? text.data() : "";
  }

  /// For a dimension without coordinates, netCDF stores a dataset of zeros.
  static bool is_bare_dimension(hid_t set) {
    return text_from(PHISTEP_HDF5(H5DSget_scale_name), set)
        .starts_with("This is a netCDF dimension but not");
  }

  static bool is_complex(const Handle& type) {
    return PHISTEP_HDF5(H5Tget_class)(type.id()) == H5T_COMPOUND;
  }

  Handle open(const std::string& name) const {
    return Handle(check(PHISTEP_HDF5(H5Dopen2)(file_.id(), name.c_str(), H5P_DEFAULT)));
  }

  Shape shape_in(const Handle& set) const {
    const Handle space(check(PHISTEP_HDF5(H5Dget_space)(set.id())));
    if (PHISTEP_HDF5(H5Sget_simple_extent_type)(space.id()) == H5S_NULL) return {0};
    std::array<hsize_t, H5S_MAX_RANK> sizes{};
    const int rank =
        check(PHISTEP_HDF5(H5Sget_simple_extent_dims)(space.id(), sizes.data(), nullptr));
    Shape shape(sizes.begin(), sizes.begin() + rank);
    if (!is_countable(shape)) throw InputError(quote(path_) + " is damaged");
    return shape;
  }

  /// The dataset of its scale, with a path only if that is in a group; failing that, its label.
  static std::string dimension_name(const Handle& set, unsigned index) {
    std::string name;
    const auto keep = [](hid_t /*set*/, unsigned /*index*/, hid_t scale, void* kept) -> herr_t {
      *static_cast<std::string*>(kept) = text_from(PHISTEP_HDF5(H5Iget_name), scale);
      return 1;
    };
    if (PHISTEP_HDF5(H5DSget_num_scales)(set.id(), index) > 0) {
      PHISTEP_HDF5(H5DSiterate_scales)(set.id(), index, nullptr, keep, &name);
    }
    if (!name.empty()) return name.rfind('/') == 0 ? name.substr(1) : name;
    return text_from(PHISTEP_HDF5(H5DSget_label), set.id(), index);
  }

  /// double, or a Complex whose parts have the names that the file gives them.
  Handle memory_type(const Handle& set, const std::string& name) const {
    const Handle stored(check(PHISTEP_HDF5(H5Dget_type)(set.id())));
    const H5T_class_t kind = PHISTEP_HDF5(H5Tget_class)(stored.id());
    if (kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM) {
      return Handle(check(PHISTEP_HDF5(H5Tcopy)(real_)));
    }
    if (kind == H5T_COMPOUND && PHISTEP_HDF5(H5Tget_nmembers)(stored.id()) == 2) {
      constexpr std::array<const char*, 2> spellings[] = {
          {"r", "i"}, {"re", "im"}, {"real", "imag"}};
      for (const auto& [real, imaginary] : spellings) {
        if (PHISTEP_HDF5(H5Tget_member_index)(stored.id(), real) < 0 ||
            PHISTEP_HDF5(H5Tget_member_index)(stored.id(), imaginary) < 0) {
          continue;
        }
        Handle type(check(PHISTEP_HDF5(H5Tcreate)(H5T_COMPOUND, sizeof(Complex))));
        check(PHISTEP_HDF5(H5Tinsert)(type.id(), real, 0, real_));
        check(PHISTEP_HDF5(H5Tinsert)(type.id(), imaginary, sizeof(double), real_));
        return type;
      }
    }
    throw InputError(
        fmt::format("{} in {} holds neither real numbers nor complex ones with the parts r and i",
                    quote(name), quote(path_)));
  }

  std::optional<double> number_attribute(const Handle& set, const char* name) const {
    if (PHISTEP_HDF5(H5Aexists)(set.id(), name) <= 0) return std::nullopt;
    const Handle attribute(check(PHISTEP_HDF5(H5Aopen)(set.id(), name, H5P_DEFAULT)));
    const Handle space(check(PHISTEP_HDF5(H5Aget_space)(attribute.id())));
    if (PHISTEP_HDF5(H5Sget_simple_extent_npoints)(space.id()) != 1) {
      throw InputError(fmt::format("{} has a {} that is not one number", quote(path_), name));
    }
    double number = 0;
    check(PHISTEP_HDF5(H5Aread)(attribute.id(), real_, &number));
    return number;
  }

  Packing packing_of(const Handle& set) const {
    const Handle type(check(PHISTEP_HDF5(H5Dget_type)(set.id())));
    Packing packing;
    const Handle settings(check(PHISTEP_HDF5(H5Dget_create_plist)(set.id())));
    PHISTEP_HDF5(H5Pget_fill_value)(settings.id(), real_, &packing.filler);
    if (PHISTEP_HDF5(H5Tget_class)(type.id()) == H5T_INTEGER) {
      const bool is_signed = PHISTEP_HDF5(H5Tget_sign)(type.id()) == H5T_SGN_2;
      const double range = packing.range =
          std::pow(256.0, static_cast<double>(PHISTEP_HDF5(H5Tget_size)(type.id())));
      const std::string is_unsigned = lower_case(text_attribute(set, "_Unsigned"));
      if (is_signed && is_unsigned == "true") packing.least = 0;
      if (!is_signed && is_unsigned == "false" && range < 0x1p53) packing.least = -range / 2;
      // An integer's default fill value counts only where netCDF has told HDF5 to fill with it.
      if (packing.filler == (is_signed ? 1 - range / 2 : range - 1)) {
        packing.default_fill = packing.filler;
      }
    }
    packing.scale = number_attribute(set, "scale_factor").value_or(1);
    packing.offset = number_attribute(set, "add_offset").value_or(0);
    packing.fill = number_attribute(set, "_FillValue").value_or(packing.fill);
    packing.missing = number_attribute(set, "missing_value").value_or(packing.missing);
    return packing;
  }

  /// Turns the stored numbers, which lie as doubles at the start of `values`, into the values.
  void unpack(const Handle& set, const std::string& name, Vector& values) const {
    const Packing packing = packing_of(set);
    const auto* stored = reinterpret_cast<const double*>(values.data());
    for (std::size_t i = values.size(); i-- > 0;) {
      if (stored[i] == packing.default_fill && !packing.may_reach_default_fill()) {
        throw InputError(fmt::format(
            "{} has netCDF's default fill value, {}, at points of {}, which means that they were "
            "never written",
            quote(path_), brief(stored[i], 10), quote(name)));
      }
      values[i] = packing.value_of(stored[i]);
    }
  }

  hdf5::Session session_;
  hid_t real_ = PHISTEP_HDF5(H5T_NATIVE_DOUBLE_g);
  std::string path_;
  Handle file_;
  std::vector<std::string> names_;
  std::vector<std::string> groups_;
};

/// A MAT-file of version 7.3. Its datasets have their indices reversed. Structs, sparse matrices
/// and function handles are groups.
class Mat73File final : public Hdf5File {
 public:
  using Hdf5File::Hdf5File;

  Writer writer() const override { return Writer::matlab; }
  bool has_groups() const override { return false; }

  std::vector<std::string> names() const override {
    std::vector<std::string> all = names_;
    std::ranges::copy_if(groups_, std::back_inserter(all),
                         [](const std::string& name) { return !name.starts_with('#'); });
    return all;
  }

  ArrayInfo info(const std::string& name) const override {
    constexpr std::string_view numeric[] = {"double", "single", "logical", "int8",
                                            "uint8",  "int16",  "uint16",  "int32",
                                            "uint32", "int64",  "uint64"};
    if (std::ranges::count(groups_, name) > 0 ||
        std::ranges::count(numeric, text_attribute(open(name), "MATLAB_class")) == 0) {
      throw InputError(
          fmt::format("{} in {} is not a full array of numbers", quote(name), quote(path_)));
    }
    // An empty array stores its sizes in place of values.
    if (number_attribute(open(name), "MATLAB_empty").value_or(0) != 0) return {{0, 0}, true};
    const Shape shape = shape_in(open(name));
    return {{shape.rbegin(), shape.rend()}, true};
  }

  Vector read(const std::string& name, const Box& box) const override {
    return Hdf5File::read(name, {box.rbegin(), box.rend()});
  }
};

}  // namespace

std::unique_ptr<ArrayFile> open_hdf5(const std::string& path) {
  return std::make_unique<Hdf5File>(path);
}

std::unique_ptr<ArrayFile> open_mat73(const std::string& path) {
  return std::make_unique<Mat73File>(path);
}

}  // namespace phistep::detail::file
