#include <phistep/problems/detail/file/field_entries.hpp>
#include <phistep/support/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace phistep::detail::file {
namespace {

/// A field, or the u_t of one.
struct Slot {
  std::string name;
  std::size_t declaration;
  bool is_rate;
};

class FieldEntryReader {
 public:
  FieldEntryReader(const EntryReader& reader, const DataLoader& load, double start)
      : reader_(reader), load_(load), start_(start) {
    for (std::size_t i = 0; i < reader.scope.fields.size(); ++i) {
      const equations::FieldDeclaration& field = reader.scope.fields[i];
      if (field.time_order > 0) slots_.push_back({field.name, i, false});
      if (field.time_order > 1) slots_.push_back({field.name + "_t", i, true});
    }
    for (const Slot& slot : slots_) names_.push_back(slot.name);
  }

  const std::vector<Slot>& slots() const { return slots_; }

  /// A u_t that is not given is the derivative of the formula for u.
  std::vector<FieldFormula> formulas(const std::vector<NamedEntry>& entries,
                                     std::string_view what) const {
    require_known(entries);
    std::vector<FieldFormula> all;
    for (const Slot& slot : slots_) {
      if (const Entry* entry = find(entries, slot)) {
        all.push_back(formula(*entry, slot, what));
      } else if (slot.is_rate) {
        const auto rate = [&] { return equations::time_derivative(all.back().expression); };
        all.push_back(
            {reader_.blame(entries[0].value, rate), all.back().label + "'s time derivative"});
      } else {
        refuse_missing(entries, slot, "exact");
      }
    }
    return all;
  }

  std::vector<InitialValue> initial_values(const std::vector<NamedEntry>& entries) const {
    require_known(entries);
    const bool one_file = entries[0].name.text.empty() && is_data(entries[0].value);
    std::vector<InitialValue> all;
    for (const Slot& slot : slots_) {
      const Entry* entry = one_file ? &entries[0].value : find(entries, slot);
      if (entry == nullptr) refuse_missing(entries, slot, "initial");
      if (is_data(*entry)) {
        all.push_back(load_(*entry, {slot.name, names_, one_file && slots_.size() > 1}));
      } else {
        all.emplace_back(formula(*entry, slot, "the initial value"), start_);
      }
    }
    return all;
  }

 private:
  /// A plain text is for the first field.
  const Entry* find(const std::vector<NamedEntry>& entries, const Slot& slot) const {
    for (const auto& [name, value] : entries) {
      if (name.text == slot.name || (name.text.empty() && slot.name == names_[0])) return &value;
    }
    return nullptr;
  }

  FieldFormula formula(const Entry& entry, const Slot& slot, std::string_view what) const {
    return {reader_.formula(entry, space_and_time, slot.name),
            fmt::format("{}{}{}", reader_.origin_of(entry), what,
                        slots_.size() > 1 ? " of " + slot.name : "")};
  }

  void require_known(const std::vector<NamedEntry>& entries) const {
    for (const auto& [name, value] : entries) {
      if (name.text.empty() || std::ranges::count(names_, name.text) > 0) continue;
      const auto [base, letters] = equations::split_subscript(name.text);
      if (reader_.scope.find_field(base) == nullptr) {
        reader_.fail(name, unknown_name("field", name.text, names_));
      }
      reader_.fail(name, fmt::format("{} follows from the equations; give {} alone", name.text,
                                     fmt::join(names_, ", ")));
    }
  }

  [[noreturn]] void refuse_missing(const std::vector<NamedEntry>& entries, const Slot& slot,
                                   std::string_view key) const {
    const std::string why = slot.is_rate ? fmt::format("the equation has {}t, so ", slot.name) : "";
    const std::string form =
        entries[0].name.text.empty()
            ? fmt::format("below a line [{}], give each of {}", key, fmt::join(names_, ", "))
            : fmt::format("add a line such as {} = 0", slot.name);
    reader_.fail(entries[0].value,
                 fmt::format("{}'{}' needs {} too: {}", why, key, slot.name, form));
  }

  const EntryReader& reader_;
  const DataLoader& load_;
  double start_;
  std::vector<Slot> slots_;
  std::vector<std::string> names_;
};

void declare_listed_complex(EntryReader& reader, const Document& document) {
  std::vector<std::string> names;
  for (const auto& field : reader.scope.fields) names.push_back(field.name);
  for (const Entry& name : document.complex_fields) {
    const auto found =
        std::ranges::find(reader.scope.fields, name.text, &equations::FieldDeclaration::name);
    if (found == reader.scope.fields.end()) {
      reader.fail(name, unknown_name("field", name.text, names));
    }
    found->real = false;
  }
}

}  // namespace

FieldEntries read_field_entries(EntryReader& reader, const Document& document, double start,
                                const DataLoader& load) {
  const FieldEntryReader fields(reader, load, start);
  FieldEntries entries;
  if (!document.exact.empty()) {
    entries.exact = fields.formulas(document.exact, "the exact solution");
  }
  if (document.initial.empty()) {
    for (FieldFormula& formula : fields.formulas(document.exact, "the initial value")) {
      entries.initial.emplace_back(std::move(formula), start);
    }
  } else {
    entries.initial = fields.initial_values(document.initial);
  }
  for (std::size_t i = 0; i < entries.initial.size(); ++i) {
    if (!entries.initial[i].is_real()) {
      reader.scope.fields[fields.slots()[i].declaration].real = false;
    }
  }
  declare_listed_complex(reader, document);
  return entries;
}

}  // namespace phistep::detail::file
