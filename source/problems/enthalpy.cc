#include "enthalpy.h"

#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>

#include "discretization/extrapolation.h"
#include "input/formula_bounds.h"

namespace Embrittle {

template <int dim>
bool Enthalpy<dim>::is_needed(const std::vector<PlacedValue<dim>> &capacity,
                              const std::string &name) {
  for (const PlacedValue<dim> &entry : capacity)
    for (const FieldVariable &variable : entry.value.fields())
      if (variable.field != name || entry.value.depends_on("t"))
        return false;
  return use_fields(capacity);
}

template <int dim>
Enthalpy<dim>::Enthalpy(const Discretization<dim> &discretization, State<dim> &state,
                        const std::string &name, const std::vector<PlacedValue<dim>> &capacity)
    : discretization(discretization), capacity(capacity) {
  for (const auto &[prefix, values] :
       {std::pair("stored by ", &moving_accepted), std::pair("stored before by ", &moving_older)}) {
    state.add(prefix + name, State<dim>::Kind::strain, *values);
    state.allow_missing(prefix + name);
  }
  state.add("origin of " + name, origin);
}

template <int dim>
double Enthalpy<dim>::capacity_at(const Sample &sample, const double value) const {
  const dealii::Point<dim> &x = discretization.node_positions[sample.node];
  return sample.formula->evaluate_with({x[0], x[1], dim == 3 ? x[dim - 1] : 0, 0}, &value);
}

/// Bounds on the formula find each jump, kink and peak. Gauss's rule does the smooth parts between.
template <int dim>
double Enthalpy<dim>::integrate(const Sample &sample, const double from, const double to) const {
  if (from == to || sample.formula->fields().empty())
    return (to - from) * capacity_at(sample, to);
  SpaceTimeBox point;
  for (unsigned int d = 0; d < dim; ++d)
    point[d].lower = point[d].upper = discretization.node_positions[sample.node][d];
  const Enclosure all =
      sample.formula->bounds()->along_field(point, {std::min(from, to), std::max(from, to)});
  const double width = std::abs(to - from), middle = from + (to - from) / 2;

  if (all.value.is_point() && all.value.lower > 0)
    return (to - from) * all.value.lower;

  constexpr double gentle = 0.1;      // a change of the capacity that the rule takes to 1e-8
  constexpr double negligible = 1e-9; // an error, as a share of the field's value
  const bool is_smooth = !all.has(Enclosure::switches) && !all.has(Enclosure::jumps_in_time) &&
                         width * all.rate.magnitude() <= gentle * all.value.lower;
  if (!is_smooth && middle != from && middle != to &&
      !(width * all.value.width() <= negligible * std::abs(middle) * all.value.lower) &&
      all.value.upper > 0 && width > negligible * negligible * std::abs(middle) + 1e-100)
    return integrate(sample, from, middle) + integrate(sample, middle, to);
  const double offset = std::sqrt(0.15) * width;
  return (to - from) *
         (5 * capacity_at(sample, middle - offset) + 8 * capacity_at(sample, middle) +
          5 * capacity_at(sample, middle + offset)) /
         18;
}

/// In the order of the values, each integral need only go on from the last.
template <int dim>
void Enthalpy<dim>::start_at(const NodalVector &field) {
  std::vector<Sample *> order;
  for (Sample &sample : samples) {
    sample.value = field[sample.node];
    order.push_back(&sample);
  }
  std::sort(order.begin(), order.end(), [](const Sample *a, const Sample *b) {
    return std::tie(a->formula, a->value) < std::tie(b->formula, b->value);
  });
  share_errors(discretization.communicator, [&] {
    const Sample *last = nullptr;
    for (Sample *sample : order) {
      const bool goes_on = last != nullptr && last->formula == sample->formula &&
                           !sample->formula->varies_in_space();
      sample->amount = goes_on ? last->amount + integrate(*sample, last->value, sample->value)
                               : integrate(*sample, origin, sample->value);
      sample->capacity = capacity_at(*sample, sample->value);
      last = sample;
    }
  });
}

template <int dim>
CellNodeVector Enthalpy<dim>::amounts() const {
  CellNodeVector result;
  for (const unsigned int sample : sample_of_cell_node)
    result.push_back(samples[sample].amount);
  return result;
}

template <int dim>
void Enthalpy<dim>::setup(const NodalVector &accepted_field, const NodalVector &older_field,
                          const bool has_started) {
  const std::vector<const Expression *> formulas = formulas_by_cell(discretization, capacity);
  std::map<std::pair<unsigned int, const Expression *>, unsigned int> known;
  samples.clear();
  sample_of_cell_node.clear();
  for (std::size_t i = 0; i < discretization.n_cell_nodes(); ++i) {
    const Sample sample = {discretization.nodes().of_cell(0)[i],
                           formulas[i / discretization.per_cell]};
    const auto [entry, is_new] = known.try_emplace({sample.node, sample.formula}, samples.size());
    if (is_new)
      samples.push_back(sample);
    sample_of_cell_node.push_back(entry->second);
  }

  if (has_started && std::isfinite(origin)) {
    accepted = extrapolate_to_cell_nodes(discretization, moving_accepted);
    older = extrapolate_to_cell_nodes(discretization, moving_older);
    start_at(accepted_field);
    return;
  }
  origin = range_of(accepted_field, discretization.communicator).first;
  start_at(older_field);
  accepted = amounts();
  start_at(accepted_field);
  accept_step();
}

template <int dim>
void Enthalpy<dim>::follow(const NodalVector &field, const double extrapolation, NodalVector &gain,
                           NodalVector &slope) {
  share_errors(discretization.communicator, [&] {
    for (Sample &sample : samples) {
      const double value = field[sample.node], change = value - sample.value;
      if (change == 0)
        continue;
      const double more = integrate(sample, sample.value, value);

      sample.capacity = capacity_at(sample, value);
      // A hanging node cannot be restrained, so it is damped by the peak that it has just crossed.
      if (discretization.nodes().is_hanging(sample.node))
        sample.capacity = std::max(sample.capacity, more / change);
      sample.amount += more;
      sample.value = value;
    }
  });
  gain.assign(field.size(), 0);
  slope.assign(field.size(), 0);
  for (std::size_t i = 0; i < sample_of_cell_node.size(); ++i) {
    const Sample &sample = samples[sample_of_cell_node[i]];
    const double volume = discretization.node_volumes[i];
    gain[sample.node] +=
        volume * (sample.amount - accepted[i] - extrapolation * (accepted[i] - older[i]));
    slope[sample.node] += volume * sample.capacity;
  }
}

template <int dim>
void Enthalpy<dim>::restrain(NodalVector &correction) const {
  constexpr double slack = 1.5; // Newton's method copes with less
  NodalVector cut(correction.size());
  share_errors(discretization.communicator, [&] {
    for (const Sample &sample : samples) {
      const double change = correction[sample.node], foreseen = std::abs(change) * sample.capacity;
      const auto stored = [&](const double share) {
        return std::abs(integrate(sample, sample.value, sample.value + share * change));
      };
      if (discretization.nodes().is_hanging(sample.node) || stored(1) <= slack * foreseen)
        continue;
      double lower = 0, upper = 1, amount = 0; // at the lower end
      for (int halving = 0; halving < 50 && (upper - lower) * std::abs(change) > 0; ++halving) {
        const double middle = (lower + upper) / 2;
        const double there = amount + std::abs(integrate(sample, sample.value + lower * change,
                                                         sample.value + middle * change));
        if (there < foreseen) {
          lower = middle;
          amount = there;
        } else {
          upper = middle;
          if (there < 1.01 * foreseen)
            break;
        }
      }
      cut[sample.node] = std::max(cut[sample.node], 1 - upper);
    }
  });
  discretization.nodes().share_maximum(cut, 1);
  for (std::size_t i = 0; i < correction.size(); ++i)
    correction[i] *= 1 - cut[i];
  discretization.nodes().complete(correction, 1);
}

template <int dim>
void Enthalpy<dim>::accept_step() {
  older = std::exchange(accepted, amounts());
  discretization.evaluate_by_cell(accepted, moving_accepted);
  discretization.evaluate_by_cell(older, moving_older);
}

template class Enthalpy<2>;
template class Enthalpy<3>;

} // namespace Embrittle
