#include "formula_tree.h"

#include <algorithm>
#include <cstring>

namespace Embrittle {
namespace {
bool is_digit(const char letter) {
  return letter >= '0' && letter <= '9';
}

bool starts_name(const char letter) {
  return std::isalpha(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// Recursive descent, with the precedence of muParser.
class FormulaReader {
public:
  explicit FormulaReader(const std::string &text) : start(text.c_str()), rest(start) {}

  FormulaTree read_choice() {
    FormulaTree condition = read_operators(0);
    if (!skip("?"))
      return condition;
    FormulaTree choice = open("?", std::move(condition));
    add(choice, read_choice());
    skip(":");
    add(choice, read_choice());
    return choice;
  }

private:
  const char *const start, *rest;

  std::size_t place() const { return rest - start; }

  bool skip(const std::string &mark) {
    rest += std::strspn(rest, " \t\r\n");
    const bool is_there = std::strncmp(rest, mark.c_str(), mark.size()) == 0;
    rest += is_there ? mark.size() : 0;
    return is_there;
  }

  static void add(FormulaTree &operation, FormulaTree argument) {
    operation.end = argument.end;
    operation.arguments.push_back(std::move(argument));
  }

  static FormulaTree open(const std::string &name, FormulaTree first) {
    FormulaTree operation{name, 0, {}, first.begin};
    add(operation, std::move(first));
    return operation;
  }

  FormulaTree read_operators(const std::size_t level) {
    static const std::vector<std::vector<std::string>> levels = {
        {"||", "|"}, {"&&", "&"}, {"<=", ">=", "==", "!=", "<", ">"}, {"+", "-"}, {"*", "/"}};
    if (level == levels.size())
      return read_power();
    for (FormulaTree left = read_operators(level + 1);;) {
      const auto mark = std::find_if(levels[level].begin(), levels[level].end(),
                                     [&](const std::string &known) { return skip(known); });
      if (mark == levels[level].end())
        return left;
      left = open(*mark, std::move(left));
      add(left, read_operators(level + 1));
    }
  }

  FormulaTree read_power() {
    if (const std::size_t begin = place(); skip("-")) {
      FormulaTree negative{"negate", 0, {}, begin};
      add(negative, read_power());
      return negative;
    }
    skip("+");
    FormulaTree base = read_operand();
    if (!skip("^"))
      return base;
    FormulaTree power = open("^", std::move(base));
    add(power, read_power());
    return power;
  }

  FormulaTree read_operand() {
    const std::size_t begin = place();
    FormulaTree operand;
    if (skip("(")) {
      operand = read_choice();
      skip(")");
    } else if (is_digit(*rest) || *rest == '.') {
      char *end = nullptr;
      operand.number = std::strtod(rest, &end);
      rest = end;
    } else {
      while (starts_name(*rest) || is_digit(*rest))
        operand.name += *rest++;
      if (skip("(")) {
        do
          add(operand, read_choice());
        while (skip(","));
        skip(")");
      }
    }
    operand.begin = begin;
    operand.end = place();
    return operand;
  }
};
} // namespace

ScannedFormula::ScannedFormula(const std::string &written) : text(written) {
  const auto letter = [&](const std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    if (is_digit(letter(at)) || letter(at) == '.') {
      while (is_digit(letter(at)) || letter(at) == '.')
        ++at;
      const std::size_t digit = at + (letter(at + 1) == '-' || letter(at + 1) == '+' ? 2 : 1);
      if (std::string("eEdD").find(letter(at)) != std::string::npos && is_digit(letter(digit))) {
        text[at] = 'e';
        at = digit;
      }
    } else if (starts_name(letter(at))) {
      while (starts_name(letter(at)) || is_digit(letter(at)))
        ++at;
      names.insert(text.substr(start, at - start));
    } else {
      ++at;
    }
  }
}

FormulaTree FormulaTree::read(const std::string &text) {
  return FormulaReader(text).read_choice();
}

} // namespace Embrittle
