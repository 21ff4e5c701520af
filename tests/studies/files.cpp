#include <phistep/arrays/writing/csv.hpp>
#include <phistep/integrators/error.hpp>
#include <phistep/studies/files/journal.hpp>
#include <phistep/studies/plot/gnuplot.hpp>
#include <phistep/support/files/atomic_file.hpp>
#include <phistep/support/files/temporary_file.hpp>
#include <phistep/tests/support/catch.hpp>
#include <phistep/tests/support/golden.hpp>
#include <phistep/tests/support/scratch.hpp>

#include <bit>
#include <cmath>
#include <random>

namespace phistep::studies {

using test::read_text;
using test::Scratch;

TEST_CASE("a file is replaced only on commit and keeps its permissions") {
  const Scratch folder;
  const std::string path = folder.write("a", "earlier");
  const auto private_mode =
      std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  std::filesystem::permissions(path, private_mode);
  detail::require_writable(path);
  detail::AtomicFile(path).file().write("abandoned");
  CHECK(read_text(path) == "earlier");
  detail::write_file(path, "later");
  CHECK(read_text(path) == "later");
  CHECK(std::filesystem::status(path).permissions() == private_mode);
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("a symbolic link is written through even if it dangles") {
  const Scratch folder;
  std::filesystem::create_symlink("target", folder / "link");
  CHECK(detail::same_file(folder / "link", folder / "target"));
  CHECK(!detail::same_file(folder / "link", folder / "other"));
  detail::write_file(folder / "link", "first");
  detail::write_file(folder / "link", "second");
  CHECK(std::filesystem::is_symlink(folder / "link"));
  CHECK(read_text(folder / "target") == "second");

  std::filesystem::create_symlink("loop", folder / "loop");
  CHECK_THROWS_AS(detail::require_writable(folder / "loop"), std::system_error);
}

TEST_CASE("a temporary file goes with its owner") {
  std::filesystem::path path;
  {
    const detail::TemporaryFile temporary;
    temporary.file().write("held");
    path = temporary.file().name();
    CHECK(read_text(path) == "held");
  }
  CHECK(!std::filesystem::exists(path));
  CHECK(!std::filesystem::exists(detail::open_nameless_temporary().name()));
}

TEST_CASE("gnuplot reads its data from the start each time") {
  std::string script = "set print '-'\n";
  for (const std::string skip : {"2", "0", "1"}) {
    script += "stats '" + std::string(gnuplot_data_file) + "' binary record=1 skip=" + skip +
              " format='%uchar' using 1 nooutput\nprint int(STATS_max)\n";
  }
  CHECK(run_gnuplot(script, "ABC") == "67\n65\n66\n");
}

TEST_CASE("numbers in CSV read back exactly") {
  std::mt19937_64 random(1);
  Table table{{"value"}, {}};
  while (table.rows.size() < 1000) {
    const auto value = std::bit_cast<double>(random());
    if (std::isfinite(value)) table.rows.push_back({value});
  }
  const auto rows = test::parse_rows(to_csv(table));
  REQUIRE(rows.size() == table.rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    CHECK(rows[i].number("value") == std::get<double>(table.rows[i][0]));
  }
}

TEST_CASE("text in CSV stays text") {
  const Table table{{"a,b", "c"}, {{"say \"hi\"", "=1+1"}, {-HUGE_VAL, std::size_t{100000}}}};
  CHECK(to_csv(table) == "\"a,b\",c\n\"say \"\"hi\"\"\",'=1+1\nnan,100000\n");
}

TEST_CASE("a journal cut at any byte gives its whole records and takes more") {
  const Scratch folder;
  {
    Journal journal(folder / "j", "heading");
    journal.append("one");
    journal.append("two");
  }
  const std::string whole = read_text(folder / "j");
  for (std::size_t length = 0; length <= whole.size(); ++length) {
    Journal journal(folder.write("j", whole.substr(0, length)), "heading");
    journal.truncate(journal.scan([](detail::Stretch) {}));
    journal.append("more");
    std::string records;
    journal.scan([&](detail::Stretch record) {
      records += journal.file().read(record.first, record.count);
    });
    CHECK(records == (length == whole.size() ? "onetwomore"
                      : length >= 8 + 16 + 3 ? "onemore"
                                             : "more"));
  }
  CHECK_THROWS_AS(Journal(folder / "j", "another heading"), InputError);
}

}  // namespace phistep::studies
