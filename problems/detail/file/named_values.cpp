#include <phistep/arrays/reading/same_copies.hpp>
#include <phistep/arrays/reading/symbol_table.hpp>
#include <phistep/equations/parsing/parse.hpp>
#include <phistep/problems/detail/file/named_values.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace phistep::detail::file {
namespace {

bool calls_noise(std::string_view text) {
  constexpr std::string_view name = "noise";
  for (std::size_t at = text.find(name); at != text.npos; at = text.find(name, at + 1)) {
    const std::size_t next = text.find_first_not_of(' ', at + name.size());
    const bool is_ending = at > 0 && (text[at - 1] == '_' ||
                                      std::isalpha(static_cast<unsigned char>(text[at - 1])) != 0);
    if (!is_ending && next != text.npos && text[next] == '(') return true;
  }
  return false;
}

bool uses_noise(const Document& document) {
  const auto in_value = [](const NamedEntry& entry) { return calls_noise(entry.value.text); };
  return std::ranges::any_of(document.equations, calls_noise, &Entry::text) ||
         std::ranges::any_of(document.initial, in_value) ||
         std::ranges::any_of(document.exact, in_value) ||
         std::ranges::any_of(document.coefficients, in_value);
}

/// The seed is a parameter, so that --set and --sweep reach it.
std::vector<NamedEntry> parameters_with_seed(const EntryReader& reader, const Document& document) {
  std::vector<NamedEntry> all = document.parameters;
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(all,
                               [&](const NamedEntry& entry) { return entry.name.text == name; });
  };
  if (document.seed && has("seed")) {
    reader.fail(*document.seed, "the seed is given here and under [parameters]");
  }
  if (document.seed || (uses_noise(document) && !has("seed") && !has("noise"))) {
    all.insert(all.begin(), {{.text = "seed"}, document.seed.value_or(Entry{Value::Kind::number})});
  }
  return all;
}

void require_free_name(const EntryReader& reader, const Entry& name, std::string_view what) {
  const equations::Scope& scope = reader.scope;
  if (!equations::is_name(name.text) || equations::is_reserved(name.text) ||
      (name.text == "z" && scope.axes.size() == 3)) {
    reader.fail(
        name,
        fmt::format(
            "{} cannot name {}: use letters, digits and _, and none of u, x, y, {}t, i and pi",
            quote(name.text), what, scope.axes.size() == 3 ? "z, " : ""));
  }
  if (scope.parameters.contains(name.text) || scope.operators.contains(name.text)) {
    reader.fail(name, quote(name.text) + " is defined twice");
  }
}

std::function<void(const spectral::Grid&)> range_check(const SymbolTable& table,
                                                       std::string origin) {
  const double reach =
      table.k.front() < 0 ? std::min(-table.k.front(), table.k.back()) : table.k.back();
  return [reach, origin = std::move(origin)](const spectral::Grid& grid) {
    double square = 0;
    for (const double own : wavenumbers_squared(grid)) square = std::max(square, own);
    const double highest = std::sqrt(grid.ranks().max(square));
    if (highest <= reach * (1 + 1e-12)) return;
    throw InputError(
        fmt::format("{}the table reaches |k| = {}, but the grid has wavenumbers up to {}; extend "
                    "it, or use fewer points",
                    origin, brief(reach), brief(highest)));
  };
}

equations::UserOperator read_operator(const EntryReader& reader, const NamedEntry& entry,
                                      NamedValues& found) {
  const spectral::Grid grid = reader.scope.grid();
  const std::string& name = entry.name.text;
  if (names_data_file(entry.value.text)) {
    return reader.blame(entry.value, [&] {
      const std::filesystem::path path = reader.beside(entry.value);
      SymbolTable table = read_symbol_table(path, name);
      const std::string file = quote(path.filename().string()) + ' ';
      for (const std::string& line : table.remarks.notes) found.notes.push_back(file + line);
      for (const std::string& line : table.remarks.warnings) found.warnings.push_back(file + line);
      require_same_digest(path, table.digest(), grid.ranks());
      found.files.push_back(std::filesystem::absolute(path));
      found.fingerprint += fmt::format("; {} = table {:016x}", name, table.digest());
      found.range_checks.push_back(range_check(table, reader.origin_of(entry.value)));
      return equations::operator_from_table(name, std::move(table.k), std::move(table.values),
                                            grid);
    });
  }
  const equations::Scope scope{.variables = equations::var_space,
                               .axes = reader.scope.axes,
                               .parameters = reader.scope.parameters,
                               .is_symbol = true};
  const equations::Expression symbol =
      reader.blame(entry.value, [&] { return equations::parse_formula(entry.value.text, scope); });
  found.fingerprint += fmt::format("; {} = symbol {}", name, symbol->text);
  return equations::operator_from_formula(name, symbol, grid, reader.origin_of(entry.value));
}

equations::Expression read_coefficient(const EntryReader& reader, const NamedEntry& entry,
                                       const DataLoader& load, NamedValues& found) {
  if (!is_data(entry.value)) {
    return reader.formula(entry.value, space_and_time, entry.name.text);
  }
  const InitialValue data = load(entry.value, {.field = entry.name.text, .is_coefficient = true});
  found.data.push_back(data);

  found.fingerprint += fmt::format("; {} = {}", entry.name.text, data.fingerprint());
  return equations::data_field({entry.name.text, data.is_real(),
                                [data](const spectral::Grid& grid) { return data.values(grid); }});
}

}  // namespace

void read_parameters(EntryReader& reader, const Document& document,
                     const ProblemSettings& settings) {
  const std::vector<NamedEntry> entries = parameters_with_seed(reader, document);
  std::vector<std::string> declared;
  for (const auto& [name, value] : entries) {
    require_free_name(reader, name, "a parameter");
    declared.push_back(name.text);
  }
  std::ranges::sort(declared);
  for (const auto& [name, value] : settings.parameters) {
    if (std::ranges::count(declared, name) == 0) {
      throw InputError(unknown_name("parameter", name, declared));
    }
    if (!std::isfinite(value)) throw InputError("the parameter " + quote(name) + " is not finite");
  }
  for (const auto& [name, value] : entries) {
    const double own = reader.real(value);
    reader.scope.parameters[name.text] =
        settings.parameters.contains(name.text) ? settings.parameters.at(name.text) : own;
  }
}

NamedValues read_operators_and_coefficients(EntryReader& reader, const Document& document,
                                            const DataLoader& load) {
  NamedValues found;
  for (const NamedEntry& entry : document.operators) {
    require_free_name(reader, entry.name, "an operator");
    equations::UserOperator read = read_operator(reader, entry, found);
    reader.scope.operators[entry.name.text] = std::move(read);
  }
  for (const NamedEntry& entry : document.coefficients) {
    require_free_name(reader, entry.name, "a coefficient");
    equations::Expression read = read_coefficient(reader, entry, load, found);
    reader.scope.coefficients[entry.name.text] = std::move(read);
  }
  return found;
}

}  // namespace phistep::detail::file
