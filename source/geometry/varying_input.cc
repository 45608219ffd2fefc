#include "varying_input.h"

#include <deal.II/base/quadrature_lib.h>

namespace Embrittle {

using namespace dealii;

namespace {
/// An interface this near to a face of the cell lies on that face.
constexpr double face_margin = 1e-8;

/// Whether five evenly spaced samples lie on a parabola, to 1% of the `scale`.
bool is_quadratic(const std::array<double, 5> &s, const double scale) {
  return !(std::max(std::abs(s[1] - (3 * s[0] + 6 * s[2] - s[4]) / 8),
                    std::abs(s[3] - (3 * s[4] + 6 * s[2] - s[0]) / 8)) > 0.01 * scale);
}

} // namespace

template <int dim>
VaryingInput<dim>::VaryingInput(const Specimen<dim> &specimen, std::vector<Expression> conditions,
                                std::vector<Expression> values, std::vector<int> owners,
                                const Use use, const unsigned int degree)
    : use(use), specimen(specimen), formulas(std::move(conditions)), n_conditions(formulas.size()),
      owners(std::move(owners)), degree(degree) {
  std::move(values.begin(), values.end(), std::back_inserter(formulas));
}

template <int dim>
void VaryingInput<dim>::set_time(const double new_time) {
  const auto uses_time = [](const Expression &formula) { return formula.depends_on("t"); };
  if (new_time == time ||
      (!magnitudes.empty() && std::none_of(formulas.begin(), formulas.end(), uses_time)))
    return;
  time = new_time;
  verdicts.clear();
  by_number.clear();
  const auto &[lower, upper] = specimen.bounds.get_boundary_points();
  magnitudes.resize(formulas.size());
  for (std::size_t f = n_conditions; f < formulas.size(); ++f)
    magnitudes[f] = formulas[f].bounds()->largest_magnitude(box_around(lower, upper, time));
}

template <int dim>
double VaryingInput<dim>::least_size(const unsigned int part) const {
  // The fewer cells an input may ask for, the smaller they can be afforded.
  const int n_halvings = part != whole_cell      ? (dim == 2 ? 19 : 8)
                         : use == Use::on_cracks ? (dim == 2 ? 19 : 12)
                                                 : (dim == 2 ? 14 : 6);
  return specimen.longest_extent() / std::exp2(n_halvings);
}

template <int dim>
double VaryingInput<dim>::value(const std::size_t formula, const Point<dim> &point) const {
  const double result = formulas[formula].evaluate_unchecked(
      {point[0], point[1], dim == 3 ? point[dim - 1] : 0, time});
  return formula < n_conditions && result != 0 ? 1 : result;
}

/// A condition matters only near its border, and a value only near its region.
template <int dim>
void VaryingInput<dim>::ask_around(const Cell &cell, const std::vector<unsigned int> *of_parent) {
  asked.resize(of_parent != nullptr ? 0 : formulas.size());
  std::iota(asked.begin(), asked.end(), 0);
  if (of_parent != nullptr)
    asked = *of_parent;
  if (asked.size() < 2)
    return;
  constexpr double reach = 5; // in diameters: examine() looks up to four cells away
  SpaceTimeBox box = box_around<dim>(cell, whole_cell, 0, time);
  for (unsigned int d = 0; d < dim; ++d)
    box[d] = {box[d].lower - reach * cell->diameter(), box[d].upper + reach * cell->diameter()};
  const auto is_far = [&](const unsigned int f) {
    if (f < n_conditions)
      return !(*formulas[f].bounds())(box).has(Enclosure::jumps_in_space);
    const int owner = owners[f - n_conditions];
    return owner >= 0 && (*formulas[owner].bounds())(box).value.is(0);
  };
  asked.erase(std::remove_if(asked.begin(), asked.end(), is_far), asked.end());
}

template <int dim>
std::vector<unsigned int> VaryingInput<dim>::jumping_in(const SpaceTimeBox &box) const {
  std::vector<unsigned int> jumping;
  std::copy_if(asked.begin(), asked.end(), std::back_inserter(jumping), [&](const unsigned int f) {
    return (*formulas[f].bounds())(box).has(Enclosure::jumps_in_space);
  });
  return jumping;
}

template <int dim>
bool VaryingInput<dim>::is_smooth(const Cell &cell, const unsigned int part) const {
  static const auto lattice = unit_lattice<dim>(5, face_margin);
  for (const unsigned int f : asked) {
    if (f < n_conditions)
      continue;
    std::vector<double> samples;
    for (Point<dim> unit : lattice) {
      if (part != whole_cell)
        unit[part / 2] = part % 2;
      samples.push_back(value(f, point_in_cell<dim>(cell, unit)));
    }
    if (!std::isfinite(std::accumulate(samples.begin(), samples.end(), 0.0)))
      continue; // as it may be where the formula is not used
    const auto [lowest, highest] = std::minmax_element(samples.begin(), samples.end());
    const double margin = 0.1 * magnitudes[f];
    if (formulas[f].bounds()->leaves({*lowest - margin, *highest + margin},
                                     box_around<dim>(cell, part, face_margin, time)))
      return false; // something hides between the samples

    const double scale = use == Use::conductance && *lowest > 0
                             ? *lowest
                             : std::max(-*lowest, *highest) + 0.1 * magnitudes[f];
    for (std::size_t stride = 1; stride < samples.size(); stride *= 5)
      for (std::size_t i = 0; i < samples.size(); ++i) {
        if (i / stride % 5 != 0)
          continue;
        const auto s = [&](const std::size_t k) { return samples[i + k * stride]; };
        if (!is_quadratic({s(0), s(1), s(2), s(3), s(4)}, scale) ||
            (degree == 1 && std::abs(s(2) - (s(0) + s(4)) / 2) > 0.01 * scale))
          return false;
      }
  }
  return true;
}

/// Along a line from `reach` cells before the cell to as many behind it.
template <int dim>
auto VaryingInput<dim>::cross(const Cell &cell, Point<dim> start, const unsigned int direction,
                              const double reach) const -> std::vector<Crossing> {
  const Point<dim> origin = point_in_cell<dim>(cell, start);
  const Tensor<1, dim> edge = edges_at<dim>(cell, start)[direction];
  const auto at = [&](const double position) { return origin + position * edge; };
  const double shortest = std::min(1e-5, 1e-7 * specimen.longest_extent() / edge.norm());

  const std::vector<unsigned int> on_line = jumping_in(box_around(at(-reach), at(1 + reach), time));
  const auto may_jump = [&](const SpaceTimeBox &box) {
    return std::any_of(on_line.begin(), on_line.end(), [&](const unsigned int f) {
      return (*formulas[f].bounds())(box).has(Enclosure::jumps_in_space);
    });
  };
  std::vector<Interval> switches, open = {{-reach, 1 + reach}};
  for (unsigned int n = 0; !open.empty() && n < 1000; ++n) {
    const Interval part = open.back();
    open.pop_back();
    if (!may_jump(box_around(at(part.lower), at(part.upper), time)))
      continue;
    if (part.width() > shortest)
      open.insert(open.end(), {{part.middle(), part.upper}, {part.lower, part.middle()}});
    else if (!switches.empty() && switches.back().upper == part.lower)
      switches.back().upper = part.upper;
    else
      switches.push_back(part);
  }

  std::vector<Crossing> crossings;
  for (const Interval &part : switches) {
    const Point<dim> before = at(part.lower - shortest), after = at(part.upper + shortest);
    bool is_jump = false;
    for (const unsigned int f : asked)
      is_jump = is_jump || std::abs(value(f, after) - value(f, before)) >
                               1e-3 * (std::abs(value(f, after)) + std::abs(value(f, before))) +
                                   1e-4 * magnitudes[f];
    crossings.push_back({part.middle(), is_jump});
  }
  return crossings;
}

template <int dim>
auto VaryingInput<dim>::lines_along(const Cell &cell, const unsigned int part,
                                    const unsigned int direction, const double reach) const
    -> std::vector<Line> {
  static const QGauss<dim - 1> gauss(dim == 2 ? 3 : 2);
  std::vector<Line> lines;
  for (unsigned int q = 0; q < gauss.size(); ++q) {
    Point<dim> start;
    for (unsigned int d = 0, across = 0; d < dim; ++d)
      start[d] = d == direction ? 0 : gauss.point(q)[across++];
    if (part != whole_cell)
      start[part / 2] = part % 2;
    lines.push_back({start, gauss.weight(q), cross(cell, start, direction, reach)});
  }
  return lines;
}

/// Whether the interface runs along a boundary, within the ancestor that is `n_levels` up.
template <int dim>
bool VaryingInput<dim>::lines_the_surface(Cell cell, const unsigned int part,
                                          const int n_levels) const {
  for (int level = 0; level < n_levels && cell->level() > 0; ++level)
    cell = cell->parent();
  for (const unsigned int face : cell->face_indices()) {
    if (face == part || !cell->at_boundary(face))
      continue;
    // An interface that ends on the face crosses it once. The chord of a curved face may dip twice.
    bool ends_on_face = false;
    for (unsigned int d = 0; d < dim; ++d)
      for (const Line &line : d == face / 2 ? std::vector<Line>() : lines_along(cell, face, d, 0))
        ends_on_face = ends_on_face || line.n_jumps() % 2 == 1;
    if (!ends_on_face)
      return true;
  }
  return false;
}

template <int dim>
bool VaryingInput<dim>::is_smooth_along(const Cell &cell, const unsigned int direction,
                                        const Line &line) const {
  const std::vector<double> ends = line.piece_ends();
  for (const unsigned int f : asked)
    for (std::size_t k = 0; f >= n_conditions && k + 1 < ends.size(); ++k) {
      // The crossings are known to 1e-5 of the cell.
      const double first = ends[k] + 1e-4, length = ends[k + 1] - 1e-4 - first;
      std::array<double, 5> samples{};
      for (std::size_t i = 0; i < samples.size() && length > 0; ++i)
        samples[i] =
            value(f, point_in_cell<dim>(cell, line.start + (first + length * i / 4) *
                                                               Point<dim>::unit_vector(direction)));
      if (!is_quadratic(samples, magnitudes[f]))
        return false;
    }
  return true;
}

template <int dim>
void VaryingInput<dim>::integrate_along(const Cell &cell, const unsigned int direction,
                                        const std::vector<Line> &lines, Verdict &verdict) const {
  static const QGauss<1> gauss(2);
  double volume = 0;
  std::vector<Point<dim>> on_interface;
  for (const Line &line : lines) {
    const auto unit_at = [&](const double position) {
      return line.start + position * Point<dim>::unit_vector(direction);
    };
    const std::vector<double> ends = line.piece_ends();
    if (line.crossings.size() == 1)
      on_interface.push_back(point_in_cell<dim>(cell, unit_at(line.crossings[0].position)));
    for (std::size_t k = 0; k + 1 < ends.size(); ++k)
      for (unsigned int q = 0; q < gauss.size() && ends[k + 1] > ends[k]; ++q) {
        const Point<dim> unit = unit_at(ends[k] + gauss.point(q)[0] * (ends[k + 1] - ends[k]));
        const double weight =
            line.weight * gauss.weight(q) * (ends[k + 1] - ends[k]) *
            volume_density<dim>(cell, unit, specimen.kinematics == Kinematics::axisymmetric);
        verdict.rule.emplace_back(point_in_cell<dim>(cell, unit), weight);
        volume += weight;
      }
  }
  for (auto &entry : verdict.rule)
    entry.second /= volume;

  verdict.normal = edges_at<dim>(cell, lines[0].start)[direction];
  if (on_interface.size() == lines.size()) {
    const Tensor<1, dim> tangent = on_interface.back() - on_interface[0];
    if constexpr (dim == 2)
      verdict.normal = cross_product_2d(tangent);
    else
      verdict.normal = cross_product_3d(tangent, on_interface[2] - on_interface[1]);
  }
  verdict.normal /= verdict.normal.norm();
}

template <int dim>
auto VaryingInput<dim>::examine(const Cell &cell, const unsigned int part) const -> Verdict {
  using Kind = typename Verdict::Kind;
  const double size = (1 - 1e-9) * cell_size<dim>(cell); // it often equals a limit
  const Kind unresolved = size > least_size(part) ? Kind::too_large : Kind::beyond;
  if (jumping_in(box_around<dim>(cell, part, face_margin, time)).empty())
    return {is_smooth(cell, part) ? Kind::smooth : unresolved, cell->center()};

  // Some of a region's values go by whole cells, and a first step in the hydrogen is sharp.
  const double slack =
      n_conditions == 0 && use == Use::amount && part == whole_cell ? (dim == 2 ? 8 : 2) : 1;
  const bool is_small = size <= slack * specimen.feature_size();
  // A layer gets four cells where they are cheap, and else one. A patch on a boundary gets more, as
  // its loads are sampled.
  const bool is_cheap = size > specimen.longest_extent() / (dim == 2 ? 4096 : 32);
  const int n_levels = !is_small ? 0 : part != whole_cell ? (dim == 2 ? 5 : 2) : (is_cheap ? 2 : 0);
  bool is_thin = is_small && lines_the_surface(cell, part, n_levels), is_found = false;
  double best_distance = infinity;
  std::pair<unsigned int, std::vector<Line>> best;
  for (unsigned int d = 0; d < dim; ++d) {
    if (d == part / 2)
      continue;
    const auto lines = lines_along(cell, part, d, std::exp2(n_levels) - 0.5);
    double distance = 0; // to the interface, on the line that has furthest to go
    for (const Line &line : lines) {
      double nearest = 1e3;
      for (const Crossing &crossing : line.crossings)
        nearest = std::min(nearest, std::abs(crossing.position - 0.5));
      distance += nearest;
      is_found = is_found || !line.crossings.empty();
      is_thin = is_thin || line.n_jumps() > 1;
    }
    if (distance < best_distance) {
      best_distance = distance;
      best = {d, lines};
    }
  }

  const bool is_resolved = is_found && !is_thin && is_small;
  const auto has_smooth_sides = [&](const Line &line) {
    return is_smooth_along(cell, best.first, line);
  };
  Verdict verdict = {is_resolved &&
                             std::all_of(best.second.begin(), best.second.end(), has_smooth_sides)
                         ? Kind::cut
                         : unresolved,
                     cell->center()};
  if (part == whole_cell)
    integrate_along(cell, best.first, best.second, verdict);
  return verdict;
}

template <int dim>
auto VaryingInput<dim>::judge(const Cell &cell, const unsigned int part) -> const Verdict & {
  const std::uint64_t number = (std::uint64_t{256} * cell->index() + cell->level()) * 8 + part;
  if (const auto known = by_number.find(number); known != by_number.end())
    return *known->second;
  const Verdict *verdict = cell->level() > 0 ? &judge(cell->parent(), part) : nullptr;
  if (verdict == nullptr || verdict->kind == Verdict::Kind::too_large) {
    const auto key = std::pair(cell->id(), part);
    auto known = verdicts.find(key);
    if (known == verdicts.end()) {
      ask_around(cell, verdict != nullptr ? &verdict->nearby : nullptr);
      known = verdicts.emplace(key, examine(cell, part)).first;
      if (known->second.kind == Verdict::Kind::too_large)
        known->second.nearby = asked;
    }
    verdict = &known->second;
  }
  if (cell->has_children())
    by_number[number] = verdict;
  return *verdict;
}

template <int dim>
VaryingInput<dim> *VaryingInputs<dim>::in_body(const std::vector<const PlacedValue<dim> *> &values,
                                               const Use use, const unsigned int degree,
                                               const double at_time) {
  std::vector<Expression> conditions, formulas;
  std::vector<int> owners;
  std::string key;
  for (const PlacedValue<dim> *entry : values) {
    const bool has_border = entry->place.condition && entry->place.condition->varies_in_space();
    if (has_border) {
      conditions.push_back(*entry->place.condition);
      key += "?" + conditions.back().bounds()->text;
    }
    if (entry->value.varies_in_space()) {
      formulas.push_back(entry->value);
      owners.push_back(has_border ? static_cast<int>(conditions.size()) - 1 : -1);
      key += (has_border ? ":" : "!") + formulas.back().bounds()->text;
    }
  }
  if (key.empty())
    return nullptr;
  const Use kind = formulas.empty() ? Use::amount : use;
  key += ";" + std::to_string(static_cast<int>(kind));
  VaryingInput<dim> &input =
      body_inputs.try_emplace(key, specimen, conditions, formulas, owners, kind, degree)
          .first->second;
  input.set_time(at_time);
  input.forget_cell_numbers();
  return &input;
}

template <int dim>
void VaryingInputs<dim>::on_boundary(const Place<dim> &place, const Expression &value) {
  if (place.kind == Place<dim>::Kind::boundary && value.varies_in_space())
    boundary_inputs.emplace_back(place,
                                 VaryingInput<dim>(specimen, {}, {value}, {-1}, Use::amount, 2));
}

template class VaryingInput<2>;
template class VaryingInput<3>;
template class VaryingInputs<2>;
template class VaryingInputs<3>;

} // namespace Embrittle
