#include "formula_bounds.h"

#include "formula_tree.h"

namespace Embrittle {

void FormulaBounds::emit(const FormulaTree &tree, const Variables &variables,
                         const std::map<std::string, double> &constants) {
  for (const FormulaTree &argument : tree.arguments)
    emit(argument, variables, constants);
  Operation &operation = operations.emplace_back();
  const std::string &name = tree.name;
  const std::size_t index = std::find(variables.begin(), variables.end(), name) - variables.begin();
  if (name.empty()) {
    operation.number = tree.number;
  } else if (!tree.arguments.empty()) {
    operation = {enclosing_rule(name), tree.arguments.size()};
  } else if (index < variables.size()) {
    operation.variable = static_cast<int>(index);
    uses[index] = true;
  } else if (tables && tables->columns.count(name) > 0) {
    operation.history = &tables->columns.at(name);
    uses[3] = true;
  } else {
    operation.number = constants.at(name);
    for (std::size_t f = 0; f < fields.size(); ++f)
      if (fields[f].symbol == name)
        operation.field = static_cast<int>(f);
  }
}

FormulaBounds::FormulaBounds(const std::string &text, const Variables &variables,
                             const std::map<std::string, double> &constants,
                             std::shared_ptr<const MeasuredHistories> tables,
                             std::vector<FieldVariable> fields)
    : text(text), tables(std::move(tables)), fields(std::move(fields)) {
  emit(FormulaTree::read(text), variables, constants);
  stack.resize(operations.size());
}

template <typename Field>
Enclosure FormulaBounds::enclose(const SpaceTimeBox &box, const Field &field) const {
  Enclosure *top = stack.data();
  for (const Operation &operation : operations) {
    top -= operation.n_arguments;
    if (operation.rule != nullptr)
      *top = operation.rule(top, operation.n_arguments);
    else if (operation.history != nullptr)
      *top = operation.history->enclose(box[3]);
    else if (operation.field >= 0)
      *top = field(operation);
    else if (operation.variable < 0)
      *top = {{operation.number, operation.number}};
    else if (const Interval &range = box[operation.variable]; range.is_point())
      *top = {range};
    else
      *top = operation.variable == 3 ? Enclosure{range, {1, 1}, Enclosure::varies_in_time}
                                     : Enclosure{range, {}, Enclosure::varies_in_space};
    ++top;
  }
  return stack[0];
}

Enclosure FormulaBounds::operator()(const SpaceTimeBox &box, const double *field_values) const {
  return enclose(box, [&](const Operation &operation) {
    const double value = field_values != nullptr ? field_values[operation.field] : operation.number;
    return Enclosure{{value, value}};
  });
}

Enclosure FormulaBounds::along_field(const SpaceTimeBox &point, const Interval &range) const {
  return enclose(point, [&](const Operation &) {
    return Enclosure{range, {1, 1}, Enclosure::varies_in_time};
  });
}

std::array<SpaceTimeBox, 2> FormulaBounds::halve(const SpaceTimeBox &box,
                                                 const SpaceTimeBox &whole) const {
  std::array<double, 4> shares{};
  for (std::size_t d = 0; d < shares.size(); ++d)
    shares[d] = uses[d] && !whole[d].is_point() ? box[d].width() / whole[d].width() : -1;
  const std::size_t d = std::max_element(shares.begin(), shares.end()) - shares.begin();
  std::array<SpaceTimeBox, 2> halves = {box, box};
  halves[0][d].upper = halves[1][d].lower = box[d].middle();
  return halves;
}

bool FormulaBounds::leaves(const Interval &range, const SpaceTimeBox &whole) const {
  const auto excess = [&](const SpaceTimeBox &box) {
    const Interval value = (*this)(box).value;
    return std::max(value.upper - range.upper, range.lower - value.lower);
  };
  std::multimap<double, SpaceTimeBox> open = {{excess(whole), whole}};
  for (unsigned int n = 0; n < 100 && open.rbegin()->first > 0; ++n)
    for (const SpaceTimeBox &half : halve(open.extract(std::prev(open.end())).mapped(), whole)) {
      if (const double found = excess(centre_of(half)); found > 0 && std::isfinite(found))
        return true;
      open.emplace(excess(half), half);
    }
  return false;
}

double FormulaBounds::largest_magnitude(const SpaceTimeBox &whole) const {
  double largest = 0;
  // Among equal bounds the newest box comes first, so that the search goes deep.
  std::multimap<double, SpaceTimeBox> open = {{infinity, whole}};
  for (unsigned int n = 0; n < 2000 && !open.empty() && open.rbegin()->first > 1.1 * largest; ++n) {
    for (const SpaceTimeBox &half : halve(open.extract(std::prev(open.end())).mapped(), whole)) {
      if (const double value = (*this)(centre_of(half)).value.magnitude(); std::isfinite(value))
        largest = std::max(largest, value);
      if (half[0].width() + half[1].width() + half[2].width() >
              1e-6 * (whole[0].width() + whole[1].width() + whole[2].width()) ||
          half[3].width() > 1e-13 * whole[3].width())
        open.emplace((*this)(half).value.magnitude(), half);
    }
  }
  return largest;
}

} // namespace Embrittle
