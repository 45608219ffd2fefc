#include "formula_bounds.h"

#include <cstring>

namespace Embrittle {

/// Recursive descent, with the precedence of muParser.
class FormulaBounds::Reader {
public:
  Reader(FormulaBounds &formula, const Variables &variables,
         const std::map<std::string, double> &constants)
      : formula(formula), variables(variables), constants(constants), rest(formula.text.c_str()) {}

  void read_choice() {
    read_operators(0);
    if (!skip("?"))
      return;
    read_choice();
    skip(":");
    read_choice();
    emit("?", 3);
  }

private:
  FormulaBounds &formula;
  const Variables &variables;
  const std::map<std::string, double> &constants;
  const char *rest;

  bool skip(const std::string &mark) {
    rest += std::strspn(rest, " \t\r\n");
    const bool is_there = std::strncmp(rest, mark.c_str(), mark.size()) == 0;
    rest += is_there ? mark.size() : 0;
    return is_there;
  }

  void emit(const std::string &name, const std::size_t n_arguments) {
    formula.operations.push_back({enclosing_rule(name), n_arguments});
  }

  void read_operators(const std::size_t level) {
    static const std::vector<std::vector<std::string>> levels = {
        {"||", "|"}, {"&&", "&"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};
    if (level == levels.size())
      return read_power();
    read_operators(level + 1);
    for (;;) {
      const auto mark = std::find_if(levels[level].begin(), levels[level].end(),
                                     [&](const std::string &known) { return skip(known); });
      if (mark == levels[level].end())
        return;
      read_operators(level + 1);
      emit(*mark, 2);
    }
  }

  void read_power() {
    if (skip("-")) {
      read_power();
      return emit("negate", 1);
    }
    skip("+");
    read_operand();
    if (skip("^")) {
      read_power();
      emit("^", 2);
    }
  }

  void read_operand() {
    if (skip("(")) {
      read_choice();
      skip(")");
      return;
    }
    const char *start = rest;
    if (std::isdigit(static_cast<unsigned char>(*rest)) != 0 || *rest == '.') {
      char *end = nullptr;
      formula.operations.emplace_back().number = std::strtod(start, &end);
      rest = end;
      return;
    }
    while (std::isalnum(static_cast<unsigned char>(*rest)) != 0 || *rest == '_')
      ++rest;
    const std::string name(start, rest);
    if (!skip("("))
      return push_name(name);
    std::size_t n_arguments = 0;
    do {
      read_choice();
      ++n_arguments;
    } while (skip(","));
    skip(")");
    emit(name, n_arguments);
  }

  void push_name(const std::string &name) {
    Operation &operation = formula.operations.emplace_back();
    const std::size_t index =
        std::find(variables.begin(), variables.end(), name) - variables.begin();
    if (index < variables.size()) {
      operation.variable = static_cast<int>(index);
      formula.uses[index] = true;
    } else if (formula.tables && formula.tables->columns.count(name) > 0) {
      operation.history = &formula.tables->columns.at(name);
      formula.uses[3] = true;
    } else {
      operation.number = constants.at(name);
      for (std::size_t f = 0; f < formula.fields.size(); ++f)
        if (formula.fields[f].symbol == name)
          operation.field = static_cast<int>(f);
    }
  }
};

FormulaBounds::FormulaBounds(const std::string &text, const Variables &variables,
                             const std::map<std::string, double> &constants,
                             std::shared_ptr<const MeasuredHistories> tables,
                             std::vector<FieldVariable> fields)
    : text(text), tables(std::move(tables)), fields(std::move(fields)) {
  Reader(*this, variables, constants).read_choice();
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
