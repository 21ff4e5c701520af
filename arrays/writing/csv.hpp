#pragma once

#include <phistep/support/files/atomic_file.hpp>

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace phistep::studies {

using Cell = std::variant<std::string, double, std::size_t>;

struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
};

/// Numbers read back exactly, or are `nan` if not finite. Text is escaped against use as a formula.
std::string to_csv(const Table& table);

/// Writes numbers as to_csv() would, a row at a time. The file appears only on commit().
class CsvWriter {
 public:
  CsvWriter(const std::filesystem::path& path, const std::vector<std::string>& columns,
            detail::Streaming streaming = detail::Streaming::at_once);

  void add_row(std::span<const double> row);
  /// Lets the reader of a pipe see the rows so far.
  void flush();
  void commit();

 private:
  detail::AtomicFile output_;
  std::string pending_;
};

}  // namespace phistep::studies
