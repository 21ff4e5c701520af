// HDF5 files as h5py, xarray and netCDF-4 write them.

#include <phistep/arrays/reading/array_file.hpp>
#include <phistep/support/hdf5.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace phistep::detail::file {
namespace {

using hdf5::Handle;

class Hdf5File final : public ArrayFile {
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
      has_groups_ = has_groups_ ||
                    Handle(PHISTEP_HDF5(H5Gopen2)(file_.id(), name.c_str(), H5P_DEFAULT)).is_open();
    }
  }

  std::vector<std::string> names() const override { return names_; }
  bool has_groups() const override { return has_groups_; }

  ArrayInfo info(const std::string& name) const override {
    const Handle set = open(name);
    memory_type(set, name);
    ArrayInfo array{shape_in(set)};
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
    check(PHISTEP_HDF5(H5Dread)(set.id(), type.id(), in_memory.id(), in_file.id(), H5P_DEFAULT,
                                values.data()));
    if (PHISTEP_HDF5(H5Tget_class)(type.id()) != H5T_COMPOUND) unpack(set, values);
    return values;
  }

 private:
  template <class Status>
  Status check(Status status) const {
    if (status >= 0) return status;
    throw InputError(fmt::format("{} cannot be read: {}", quote(path_), hdf5::last_error()));
  }

  /// `get` fills a buffer of the given size.
  template <class Get>
  static std::string text_from(const Get& get) {
    std::array<char, 1024> text{};
    return get(text.data(), text.size() - 1) > 0 ? text.data() : "";
  }

  /// For a dimension without coordinates, netCDF stores a dataset of zeros.
  static bool is_bare_dimension(hid_t set) {
    const auto get = [&](char* text, std::size_t size) {
      return PHISTEP_HDF5(H5DSget_scale_name)(set, text, size);
    };
    return text_from(get).starts_with("This is a netCDF dimension but not");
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
      *static_cast<std::string*>(kept) = text_from([&](char* text, std::size_t size) {
        return PHISTEP_HDF5(H5Iget_name)(scale, text, size);
      });
      return 1;
    };
    if (PHISTEP_HDF5(H5DSget_num_scales)(set.id(), index) > 0) {
      PHISTEP_HDF5(H5DSiterate_scales)(set.id(), index, nullptr, keep, &name);
    }
    if (!name.empty()) return name.rfind('/') == 0 ? name.substr(1) : name;
    return text_from([&](char* text, std::size_t size) {
      return PHISTEP_HDF5(H5DSget_label)(set.id(), index, text, size);
    });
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

  /// Spreads the doubles at the start of `values` over all of it, and follows netCDF's conventions
  /// for packed and missing values.
  void unpack(const Handle& set, Vector& values) const {
    const double scale = number_attribute(set, "scale_factor").value_or(1);
    const double offset = number_attribute(set, "add_offset").value_or(0);
    const std::optional<double> fill = number_attribute(set, "_FillValue");
    const std::optional<double> missing = number_attribute(set, "missing_value");
    const auto* stored = reinterpret_cast<const double*>(values.data());
    for (std::size_t i = values.size(); i-- > 0;) {
      const double number = stored[i];
      values[i] = number == fill || number == missing ? std::nan("") : number * scale + offset;
    }
  }

  hdf5::Session session_;
  hid_t real_ = PHISTEP_HDF5(H5T_NATIVE_DOUBLE_g);
  std::string path_;
  Handle file_;
  std::vector<std::string> names_;
  bool has_groups_ = false;
};

}  // namespace

std::unique_ptr<ArrayFile> open_hdf5(const std::string& path) {
  return std::make_unique<Hdf5File>(path);
}

}  // namespace phistep::detail::file
