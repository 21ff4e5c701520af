#pragma once

#include <phistep/arrays/writing/csv.hpp>
#include <phistep/reproduce/claim.hpp>
#include <phistep/reproduce/comparison.hpp>
#include <phistep/reproduce/task_list.hpp>
#include <phistep/studies/plot/sheet.hpp>

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace phistep::reproduce {

/// A real array in C order.
struct Array {
  std::string name;
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// A .csv or an .npz file.
struct DataFile {
  std::string stem;
  std::variant<studies::Table, std::vector<Array>> content;
};

/// One section of the report.
struct Figure {
  /// Also the name of its CMake target.
  std::string name;
  /// Of its picture and its main dataset.
  std::string stem;
  /// Such as "Figure 2".
  std::string heading;
  std::string title;
  void (*plan)(TaskList& plan) = nullptr;
  std::vector<DataFile> (*files)(const Datasets& data) = nullptr;
  studies::Sheet (*sheet)(const Datasets& data) = nullptr;
  std::string (*caption)(const Datasets& data) = nullptr;
  /// Null if there are no golden values for it.
  std::vector<Check> (*check)(const Datasets& data) = nullptr;
  std::vector<Claim> claims{};
  /// A second, simpler picture, or null.
  studies::Sheet (*summary)(const Datasets& data) = nullptr;
  /// False for an experiment of phistep's own, whose claims are counted apart.
  bool in_paper = true;
};

/// In the order of the report.
const std::vector<Figure>& all_figures();

/// The named figures, or all if none is named, once each and in the order of the report.
std::vector<const Figure*> select_figures(std::span<const std::string> names);

/// Computes what these figures need.
Datasets compute(std::span<const Figure* const> figures, const Sizes& sizes,
                 studies::Executor& executor);

/// reproduce() at any size.
bool reproduce_at(const Sizes& sizes, std::span<const std::string> names,
                  const std::filesystem::path& folder, studies::Executor& executor);

}  // namespace phistep::reproduce
