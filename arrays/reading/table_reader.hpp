#pragma once

// The rows of a text table, and the header above them. Every kind of table is read through this.

#include <phistep/arrays/reading/column_names.hpp>
#include <phistep/support/cells.hpp>
#include <phistep/support/text_reader.hpp>

#include <functional>

namespace phistep::detail::file {

/// Gives each heading its role. Each kind of table knows its own names.
using RolesOf = std::function<std::vector<Role>(const std::vector<std::string>& headings)>;

/// A line above the rows, read as column headings.
struct CsvHeader {
  /// A `title` names no known column. A `doubtful` line has x among unknown words between spaces.
  enum class Kind { title, doubtful, sure };

  std::vector<std::string> headings;
  std::vector<Role> roles;
  Kind kind = Kind::sure;
  char32_t separator = ',';
  Location where;
  bool is_comment = false;
  /// The number of cells in the line, and how many of them are numbers.
  std::size_t cells = 0;
  std::size_t numbers = 0;

  std::optional<std::size_t> column_of(Role role) const { return find_role(roles, role); }
  /// Leaves one column with the role `value`, or throws InputError. Notes the unread columns.
  void complete(const std::string& file, const DataRequest& request, Remarks& remarks);
};

class TableReader {
 public:
  /// Whether a comment may become the `header`, or is left in `comment` for the caller to judge.
  enum class Comments { may_head, set_aside };

  /// Reads up to the first row of numbers, and throws InputError if there is none.
  TableReader(const std::string& file, const RolesOf& roles_of,
              Comments comments = Comments::may_head);

  /// False at the end of the file.
  bool next_row();
  const std::vector<Cell>& cells() const { return cells_; }
  char32_t separator() const { return separator_; }
  std::size_t line() const { return line_number_; }

  /// Refuses the row unless it has `count` cells. Ignored columns at its end may be empty.
  void require_columns(std::size_t count) const;
  Complex number_in(std::size_t column);
  double real_in(std::size_t column);
  /// The row's value, from the one or two columns that `header` gives it.
  Complex value();

  /// Call after the last row. If 1,200 or 1.200 may have meant 1200, refuses the table or warns.
  void check_decimal_marks(Remarks& remarks) const;

  /// Throws InputError that points to the character at `place` in the current line.
  [[noreturn]] void fail(std::size_t place, const std::string& cause) const;
  /// Refuses a title that was probably meant as a row of numbers. `advice` ends the message.
  [[noreturn]] void refuse(const CsvHeader& line, std::string_view advice = "") const;

  std::optional<CsvHeader> header;
  /// The last title between the header and the rows.
  std::optional<CsvHeader> title;
  /// The first such title that starts like a number, and so may be a mistyped row.
  std::optional<CsvHeader> suspect;
  /// Of the comments that are set aside, the last that names a known column, or else the last.
  std::optional<CsvHeader> comment;

 private:
  /// How the numbers so far have used the comma, or the point.
  struct Mark {
    /// Whether some number has it where it cannot separate thousands.
    bool is_decimal = false;
    /// The first number in which it could, and where that is.
    std::string example;
    Location where;
  };

  bool next_line();
  bool is_first_row(const RolesOf& roles_of, Comments comments);
  void take_header(CsvHeader found);

  std::string file_;
  std::ifstream input_;
  TextReader text_;
  std::u32string line_;
  std::size_t line_number_ = 0;
  char32_t separator_ = ',';
  std::vector<Cell> cells_;
  bool has_several_columns_ = false;
  Mark comma_;
  Mark point_;
  /// Words between spaces, which become the header if there is a word for each column.
  std::optional<CsvHeader> doubtful_header_;
};

}  // namespace phistep::detail::file
