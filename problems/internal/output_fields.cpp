#include <phistep/problems/internal/output_fields.hpp>

namespace phistep::detail {

std::vector<Field> output_fields(const Model& model) {
  std::vector<Field> fields = model.layout.fields;
  for (const DerivedField& derived : model.recorded.fields) fields.push_back(derived.field);
  return fields;
}

OutputFields::OutputFields(const Model& model)
    : unknown_fields_(model.layout.fields.size()), transform_(model.layout) {
  for (const DerivedField& derived : model.recorded.fields) derived_.push_back(derived.make());
}

std::span<const double> OutputFields::parts(double t, std::span<const Complex> solution,
                                            std::size_t field) {
  if (field < unknown_fields_) return transform_.parts(solution, field);
  return values_ = derived_.at(field - unknown_fields_)(t, solution);
}

}  // namespace phistep::detail
