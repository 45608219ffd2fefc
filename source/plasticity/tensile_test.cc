#include "tensile_test.h"

#include <embrittle/base/text.h>

#include <boost/math/statistics/linear_regression.hpp>

namespace Embrittle {
namespace {
using Reading = TensileTest::Reading;
using Readings = std::vector<Reading>;

/// Gauges put a row this far from the elastic line.
constexpr double elastic_scatter = 1e-4;
/// A row that is this share of the stress off the curve is no noise of a load cell.
constexpr double stress_scatter = 0.03;
/// No yield point or serration stands this many times as high as both its neighbours.
constexpr double wild_ratio = 1.3;

bool has_less_stress(const Reading &a, const Reading &b) {
  return a.stress < b.stress;
}

struct ElasticLine {
  double modulus, slack = 0; ///< the latter is its strain at no stress

  double plastic_strain(const Reading &reading) const {
    return reading.strain - slack - reading.stress / modulus;
  }
};

class CurveCleaner {
public:
  CurveCleaner(TensileTest saved, const double young, TableReader &reader)
      : test(std::move(saved)), rows(test.readings), young(young), reader(reader) {}

  FlowCurve clean() {
    turn_signs_of_compression();
    keep_if([&](const std::size_t i) { return rows[i].stress > 0; }, "has no tensile stress");
    if (rows.empty())
      reader.fail("it has no positive stress. Check its columns.");
    put_in_order();
    keep_if([&](const std::size_t i) { return !is_wild(i); }, "is far above its neighbours", true);
    check_sizes();
    require_one_curve();
    if (!test.is_plastic && rows[0].strain == 0 &&
        rows[0].stress > largest_stress() / 4) { // more than any preload
      test.is_plastic = true;
      reader.note("its strain is the plastic one, as it has a stress at none");
    }
    if (!test.is_plastic)
      straighten();
    if (test.has_engineering_strain || test.has_engineering_stress)
      make_true();
    for (Reading &reading : rows)
      reading.strain -= test.is_plastic ? 0 : reading.stress / young;
    start_at_yield();
    keep_rising();
    FlowCurve curve;
    for (const Reading &reading : rows)
      curve.add(reading.strain, reading.stress);
    return curve;
  }

private:
  TensileTest test;
  Readings &rows;
  double young;
  TableReader &reader;

  template <typename Test>
  void keep_if(const Test &is_kept, const std::string &reason, const bool warns = false) {
    Readings kept;
    for (std::size_t i = 0; i < rows.size(); ++i)
      if (is_kept(i))
        kept.push_back(rows[i]);
      else
        reader.leave_out(rows[i].row, reason, warns);
    rows = std::move(kept);
  }

  double largest_stress() const {
    return std::max_element(rows.begin(), rows.end(), has_less_stress)->stress;
  }

  void turn_signs_of_compression() {
    const auto [lowest, highest] = std::minmax_element(rows.begin(), rows.end(), has_less_stress);
    if (-lowest->stress <= 10 * highest->stress) // the noise about zero is less than that
      return;
    test.is_compression = true;
    for (Reading &reading : rows)
      reading = {reading.row, std::abs(reading.strain), -reading.stress};
    reader.note("it is a test in compression");
  }

  /// The order of a log tells of unloading and of fracture, and stays. That of a list does not
  /// matter.
  void put_in_order() {
    Readings sorted = rows;
    std::sort(sorted.begin(), sorted.end(), [](const Reading &a, const Reading &b) {
      return std::tie(a.strain, a.stress) < std::tie(b.strain, b.stress);
    });
    const auto starts_later = [](const Reading &a, const Reading &b) {
      return a.strain > b.strain;
    };
    if (std::is_sorted(sorted.begin(), sorted.end(), has_less_stress))
      rows = sorted;
    else if (std::is_sorted(rows.begin(), rows.end(), starts_later))
      std::reverse(rows.begin(), rows.end());
  }

  bool is_wild(const std::size_t i) const {
    // The last row before a fracture is high too, but not beside the one before it.
    return i > 0 && i + 1 < rows.size() && rows[i + 1].stress > rows[i - 1].stress / wild_ratio &&
           rows[i].stress > wild_ratio * std::max(rows[i - 1].stress, rows[i + 1].stress);
  }

  void check_sizes() {
    constexpr double most_elastic_strain = 0.2, least_strength = 5, most_strain = 2;
    const std::string stress = "the stress goes up to " + format_number(largest_stress()) + " MPa";
    if (largest_stress() > most_elastic_strain * young)
      reader.fail(stress + ", with a Young modulus of " + format_number(young) +
                  " MPa. Put its unit in the heading, as in 'stress (Pa)'.");
    if (test.lacks_stress_unit && largest_stress() < least_strength)
      reader.fail(stress +
                  ". Put its unit in the heading, as in 'stress (GPa)' or 'stress (MPa)'.");
    if (test.lacks_strain_unit && rows.back().strain > most_strain)
      reader.fail("the strain goes up to " + format_number(rows.back().strain) +
                  ". Put its unit in the heading, as in 'strain (%)' or 'strain (-)'.");
  }

  /// Curves of several specimens or rates may follow each other, or take turns.
  void require_one_curve() const {
    constexpr double near_start = 0.1, well_loaded = 0.1;
    const double high = well_loaded * largest_stress();
    double furthest = 0;
    std::optional<std::size_t> restart;
    std::size_t n_twins = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!restart && furthest > 2 * proof_strain && rows[i].strain < near_start * furthest)
        restart = i;
      if (restart && i > *restart && rows[i].stress > high &&
          rows[i].strain > rows[*restart].strain + proof_strain)
        reader.fail_at(rows[*restart].row, "a second curve starts here. Keep one, or give each a "
                                           "temperature in a column of that name.");
      furthest = std::max(furthest, rows[i].strain);
      if (i > 0 && rows[i].strain > 0 && rows[i].strain == rows[i - 1].strain &&
          std::abs(rows[i].stress / rows[i - 1].stress - 1) > stress_scatter &&
          4 * ++n_twins >= rows.size())
        reader.fail_at(
            rows[i].row,
            "it has the strain of another row, and another stress. Keep one curve, or give each a "
            "temperature in a column of that name.");
    }
  }

  /// The section of a bar is known only until it necks, which is at its largest force.
  void make_true() {
    if (test.has_engineering_stress && !test.is_compression) {
      const std::size_t neck =
          std::max_element(rows.rbegin(), rows.rend(), has_less_stress).base() - rows.begin();
      keep_if([&](const std::size_t i) { return i < neck; }, "is past the largest force");
    }
    const double sign = test.is_compression ? -1 : 1;
    for (Reading &reading : rows) {
      const double elastic = test.is_plastic ? reading.stress / young : 0;
      if (test.has_engineering_strain)
        reading.strain = sign * std::log1p(sign * reading.strain);
      if (test.has_engineering_stress)
        reading.stress *= std::exp(sign * (reading.strain + elastic));
    }
    reader.note("engineering values are converted to true ones");
  }

  /// The steepest chord over a tenth of the stress.
  std::optional<ElasticLine> steepest_chord() const {
    const double rise = largest_stress() / 10;
    std::optional<ElasticLine> steepest;
    const Reading *from = rows.data();
    for (const Reading &to : rows)
      if (to.stress >= from->stress + rise) {
        const double slope = (to.stress - from->stress) / (to.strain - from->strain);
        if (to.strain > from->strain && (!steepest || slope > steepest->modulus))
          steepest = {slope, to.strain - to.stress / slope};
        from = &to;
      }
    return steepest;
  }

  /// Through the rows from a tenth to a half of the proof stress, which are past the slack of the
  /// grips and short of any flow. None if there are too few.
  std::optional<ElasticLine> measured_line() const {
    std::optional<ElasticLine> line = steepest_chord();
    for (int pass = 0; pass < 2 && line; ++pass) {
      const auto end = std::find_if(rows.begin(), rows.end(), [&](const Reading &reading) {
        return line->plastic_strain(reading) > proof_strain;
      });
      if (end == rows.begin())
        return std::nullopt;
      const double proof = std::max_element(rows.begin(), end, has_less_stress)->stress;
      std::vector<double> stresses, strains;
      for (auto reading = rows.begin(); reading != end && reading->stress <= proof / 2; ++reading)
        if (reading->stress >= proof / 10) {
          stresses.push_back(reading->stress);
          strains.push_back(reading->strain);
        }
      if (std::set<double>(stresses.begin(), stresses.end()).size() < 3)
        return std::nullopt;
      const auto [slack, compliance] =
          boost::math::statistics::simple_ordinary_least_squares(stresses, strains);
      line = compliance > 0 ? std::optional(ElasticLine{1 / compliance, slack}) : std::nullopt;
    }
    return line;
  }

  /// Puts the elastic line of the case in place of that of the test, which has the machine in it.
  void straighten() {
    // The travel of a crosshead may be twenty times that of the gauge; per cent is a hundred times.
    constexpr double least_ratio = 1. / 50, most_ratio = 3, usual_difference = 0.25;
    const std::optional<ElasticLine> measured = measured_line();
    const ElasticLine line = measured.value_or(ElasticLine{young});
    const double slope = measured ? line.modulus : rows[0].stress / rows[0].strain;
    const std::string finding = "the curve starts with a slope of " + format_number(slope, 4) +
                                " MPa, and the Young modulus is " + format_number(young, 4) +
                                " MPa";
    if ((measured || rows[0].strain > 0) &&
        (slope < least_ratio * young || slope > most_ratio * young))
      reader.fail(finding + ". Put the units in the headings, as in 'strain (%)'; and if the "
                            "strain has no elastic part, name it 'plastic strain'.");
    if (measured && std::abs(slope / young - 1) > usual_difference)
      reader.warn(finding + ". The elastic strain is taken out by the first. Check the units, and "
                            "where the strain was measured.");
    reader.note("its elastic strain is the stress over " + format_number(line.modulus, 4) +
                " MPa, the " + (measured ? "slope of its rows" : "Young modulus"));
    for (Reading &reading : rows)
      reading.strain = line.plastic_strain(reading) + reading.stress / young;
  }

  /// The material yields at the last row that is on the elastic line, before it flows.
  void start_at_yield() {
    const double least = test.is_plastic ? 0 : elastic_scatter;
    const double high = largest_stress() / 2;
    std::size_t yield = 0;
    for (std::size_t i = 0; i < rows.size() && (rows[i].strain < proof_strain ||
                                                (yield == 0 && rows[i].stress < high));
         ++i)
      yield = rows[i].strain <= least ? i : yield;
    keep_if([&](const std::size_t i) { return i >= yield; }, "is elastic");
    if (rows[0].strain <= least)
      rows[0].strain = 0;
  }

  /// Keeps as many rows as rise one above the other. To keep each new maximum would follow the top
  /// of the noise, and an upper yield point.
  void keep_rising() {
    double furthest = -infinity;
    keep_if(
        [&](const std::size_t i) {
          return rows[i].strain > std::exchange(furthest, std::max(furthest, rows[i].strain));
        },
        "adds no plastic strain");
    // From the back, so that of two chains of one length the one with the higher end stays.
    std::vector<std::size_t> starts, next(rows.size(), rows.size());
    for (std::size_t i = rows.size(); i-- > 0;) {
      const auto place =
          std::partition_point(starts.begin(), starts.end(), [&](const std::size_t k) {
            return rows[k].stress >= rows[i].stress;
          });
      if (place != starts.begin())
        next[i] = place[-1];
      if (place == starts.end())
        starts.push_back(i);
      else
        *place = i;
    }
    Readings kept;
    for (std::size_t i = 0, rising = starts.back(); i < rows.size(); ++i)
      if (i == rising) {
        kept.push_back(rows[i]);
        rising = next[i];
      } else if (const double beside =
                     rising < rows.size() ? rows[rising].stress : kept.back().stress;
                 rows[i].stress > (1 + stress_scatter) * beside) {
        reader.leave_out(rows[i].row, "is above later rows, as an upper yield point is", true);
      } else if (!kept.empty() && rows[i].stress < (1 - stress_scatter) * kept.back().stress) {
        if (test.may_be_engineering && rising >= rows.size())
          reader.fail_at(rows[i].row,
                         "the stress falls, as an engineering stress does past its peak. Set "
                         "Material/Table values are = engineering, or true.");
        reader.leave_out(rows[i].row,
                         "is below earlier rows, as an engineering stress is past its peak", true);
      } else {
        reader.leave_out(rows[i].row, "is within the scatter of a rising curve");
      }
    rows = std::move(kept);
  }
};
} // namespace

FlowCurve flow_curve_of(TensileTest test, const double young, TableReader &reader) {
  return CurveCleaner(std::move(test), young, reader).clean();
}

} // namespace Embrittle
