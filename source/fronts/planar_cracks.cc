// Sharp cracks in a solid body, each of which keeps to its plane.

#include "crack_plane.h"
#include "geometry/drawn_cracks.h"
#include "geometry/flawed_wall.h"
#include "geometry/slit_faces.h"
#include "problems/finest_cell.h"

namespace Embrittle {
namespace {
using dealii::Point;

/// What lies in one plane at the start.
struct PlaneContents {
  Plane<3> plane;
  /// The edges of the faces on one side of its slits, by their two vertices.
  std::map<std::pair<unsigned int, unsigned int>, std::vector<Segment>> slit_edges = {};
  std::vector<Ring> drawn = {};
};

class PlaneFinder {
public:
  PlaneFinder(const Parameters &parameters, const Specimen<3> &specimen) : specimen(specimen) {
    const auto is_on_slit = [&](const auto &cell, const unsigned int f) {
      return specimen.slits && specimen.slits->slit_of(cell, f);
    };
    const auto faces = sample_faces<3>(specimen, is_on_slit);
    const std::optional<SlitTips<3>> tips =
        faces.empty() ? std::nullopt : std::optional<SlitTips<3>>(specimen);
    // A slit may widen into a notch, which is then a boundary like any other.
    for (const bool is_at_tip : {true, false})
      for (const SampledFace<3> &face : faces) {
        const auto quad = face.cell->face(face.number);
        if (const auto corners = quad->vertex_indices();
            is_at_tip == std::any_of(corners.begin(), corners.end(), [&](const unsigned int v) {
              return tips->distance(quad->vertex(v)) < rounding();
            }))
          add_slit_face(face, is_at_tip);
      }
    const DrawnCracks<3> drawn(parameters, specimen);
    for (const auto &piece : drawn.pieces) {
      const bool is_strip = piece.second.norm() == 0;
      PlaneContents &contents = *find(piece.centre, piece.normal, true);
      if (&piece != drawn.pieces.data() && (&piece)[-1].crack == piece.crack &&
          std::abs((&piece)[-1].normal * piece.normal) < 1 - 1e-9)
        parameters.fail(drawn.path, "in 3d a sharp crack must be flat, and '" +
                                        drawn.entries[piece.crack] +
                                        "' has a kink. Straighten it.");
      contents.drawn.push_back(is_strip ? strip(piece, contents.plane)
                                        : ellipse(piece, contents.plane));
    }
  }

  std::vector<PlaneContents> all;

private:
  const Specimen<3> &specimen;

  double rounding() const { return 1e-7 * specimen.longest_extent(); }

  PlaneContents *find(const Point<3> &point, const dealii::Tensor<1, 3> &normal,
                      const bool may_add) {
    for (PlaneContents &known : all)
      if (std::abs(known.plane.normal * normal) > 1 - 1e-9 &&
          std::abs(known.plane.height_of(point)) < rounding())
        return &known;
    if (!may_add)
      return nullptr;
    dealii::Tensor<1, 3> first = Point<3>::unit_vector(std::abs(normal[0]) < 0.9 ? 0 : 1);
    first -= (first * normal) * normal;
    first /= first.norm();
    return &all.emplace_back(PlaneContents{{Point<3>((point * normal) * normal),
                                            normal,
                                            {first, dealii::cross_product_3d(normal, first)}}});
  }

  /// An edge that two faces share is inside the slit.
  void add_slit_face(const SampledFace<3> &face, const bool may_add) {
    constexpr std::size_t n = SampledFace<3>::n_parts;
    PlaneContents *contents = find(face.points[0], face.normal, may_add);
    if (contents == nullptr || contents->plane.normal * face.normal < 0)
      return;
    const Plane<3> &plane = contents->plane;
    const auto quad = face.cell->face(face.number);
    const auto vertex_at = [&](const Point<3> &point) {
      const auto corners = quad->vertex_indices();
      unsigned int best = 0;
      for (const unsigned int v : corners)
        best = quad->vertex(v).distance(point) < quad->vertex(best).distance(point) ? v : best;
      return quad->vertex_index(best);
    };
    const PlanePoint centre = plane.project(face.points[face.points.size() / 2]);
    for (const auto &[first, stride] : std::array<std::array<std::size_t, 2>, 4>{
             {{0, 1}, {n * (n + 1), 1}, {0, n + 1}, {n, n + 1}}}) {
      std::vector<Segment> edge;
      for (std::size_t i = 0; i < n; ++i)
        edge.push_back({plane.project(face.points[first + i * stride]),
                        plane.project(face.points[first + (i + 1) * stride])});
      if (edge[n / 2].normal() * (edge[n / 2].start - centre) < 0)
        for (Segment &segment : edge)
          std::swap(segment.start, segment.end);
      const unsigned int a = vertex_at(face.points[first]),
                         b = vertex_at(face.points[first + n * stride]);
      if (const auto [place, is_new] = contents->slit_edges.emplace(std::minmax(a, b), edge);
          !is_new)
        contents->slit_edges.erase(place);
    }
  }

  static Ring anticlockwise(Ring ring) {
    if (Segment{ring[0], ring[1]}.normal() * (ring[ring.size() / 2] - ring[0]) > 0)
      std::reverse(ring.begin(), ring.end());
    return ring;
  }

  static Ring ellipse(const DrawnCracks<3>::Piece &piece, const Plane<3> &plane) {
    constexpr int n = 256;
    Ring ring;
    for (int i = 0; i < n; ++i) {
      const double angle = 2 * M_PI * (i + 0.5) / n;
      ring.push_back(plane.project(piece.centre + std::cos(angle) * piece.first +
                                   std::sin(angle) * piece.second));
    }
    return anticlockwise(ring);
  }

  Ring strip(const DrawnCracks<3>::Piece &piece, const Plane<3> &plane) const {
    constexpr int n = 64; // along each front
    const double low = specimen.bounds.lower_bound(2), height = specimen.bounds.side_length(2);
    Ring ring;
    for (const int side : {-1, 1})
      for (int i = -1; i <= n + 1; ++i) {
        Point<3> point = piece.centre + side * piece.first;
        point[2] = low + height * ((side < 0 ? i : n - i) + 0.5) / n;
        ring.push_back(plane.project(point));
      }
    return anticlockwise(ring);
  }
};

class PlanarCracks : public SharpCracks<3> {
public:
  PlanarCracks(const Parameters &parameters, const Specimen<3> &specimen)
      : wall(as_flawed_wall(specimen.geometry())), ligament(specimen.geometry().ligament()) {
    for (const PlaneContents &contents : PlaneFinder(parameters, specimen).all) {
      std::vector<Segment> slits;
      for (const auto &[vertices, edge] : contents.slit_edges)
        slits.insert(slits.end(), edge.begin(), edge.end());
      if (planes
              .emplace_back(specimen, contents.plane, slits, contents.drawn,
                            mesh_fineness(parameters))
              .fronts.empty())
        parameters.fail(DrawnCracks<3>::path,
                        "a crack has no front inside the body. Check its place and its size.");
    }
    update();
    was_through = breach == Breach::through_wall;
    // The rings are polygons, and a specimen may count its crack from elsewhere.
    const bool has_one_flaw = parameters.text(DrawnCracks<3>::path).empty();
    if (ligament && !front.points.empty() && (has_one_flaw || !size.surface_length))
      length_offset = ligament->crack_length - size.length;
    if (wall != nullptr && has_one_flaw && size.surface_length) {
      slit_length = 2 * wall->flaw.half_length;
      surface_offset = slit_length - *size.surface_length;
    }
    update();
  }

  Pointer advanced(const std::vector<double> &distances,
                   const std::vector<double> & /*turns*/) const override {
    const auto result = std::make_shared<PlanarCracks>(*this);
    result->earlier_length = size.length;
    const double *next = distances.data();
    for (CrackPlane &plane : result->planes)
      plane.advance(next);
    result->update();
    return result;
  }

  std::optional<double> crossing(const Point<3> &a, const Point<3> &b) const override {
    const double rounding = 1e-6 * a.distance(b);
    for (const CrackPlane &cracks : planes) {
      const double from = cracks.plane.height_of(a), to = cracks.plane.height_of(b);
      if (std::min(from, to) > rounding || std::max(from, to) < -rounding ||
          std::abs(from - to) <= rounding)
        continue;
      const double share = std::clamp(from / (from - to), 0.0, 1.0);
      if (cracks.is_open(cracks.plane.project(a + share * (b - a)), 0))
        return share;
    }
    return std::nullopt;
  }

  bool may_touch(const Point<3> &centre, const double radius) const override {
    return std::any_of(planes.begin(), planes.end(), [&](const CrackPlane &cracks) {
      return std::abs(cracks.plane.height_of(centre)) <= radius &&
             cracks.is_open(cracks.plane.project(centre), radius);
    });
  }

  std::vector<std::vector<Point<3>>> drawing() const override {
    std::vector<std::vector<Point<3>>> lines;
    for (const CrackPlane &cracks : planes)
      for (const CrackPlane::Front &each : cracks.fronts) {
        lines.emplace_back();
        for (std::size_t i = 0; i < each.points.size() + (each.is_closed ? 1 : 0); ++i)
          lines.back().push_back(cracks.plane.origin +
                                 cracks.plane.lift(each.points[i % each.points.size()]));
      }
    return lines;
  }

  void save(std::vector<double> &list) const override {
    list.push_back(earlier_length);
    for (const CrackPlane &cracks : planes) {
      list.insert(list.end(),
                  {cracks.has_grown ? 1. : 0., static_cast<double>(cracks.rings.size())});
      for (const Ring &ring : cracks.rings) {
        list.push_back(static_cast<double>(ring.size()));
        for (const PlanePoint &point : ring)
          list.insert(list.end(), {point[0], point[1]});
      }
    }
  }

  Pointer loaded(const double *&next) const override {
    const auto result = std::make_shared<PlanarCracks>(*this);
    result->earlier_length = *next++;
    for (CrackPlane &cracks : result->planes) {
      cracks.has_grown = *next++ != 0;
      std::vector<Ring> rings(static_cast<std::size_t>(*next++));
      for (Ring &ring : rings) {
        ring.resize(static_cast<std::size_t>(*next++));
        for (PlanePoint &point : ring) {
          point = {next[0], next[1]};
          next += 2;
        }
      }
      cracks.set_rings(std::move(rings));
    }
    result->update();
    return result;
  }

private:
  const FlawedWall<3> *wall;
  std::optional<Ligament<3>> ligament;
  std::vector<CrackPlane> planes;
  bool was_through = false;
  double length_offset = 0, surface_offset = 0, slit_length = 0, earlier_length = 0;

  void update() {
    std::vector<FrontPoint<3>> points;
    size = {};
    breach = Breach::none;
    for (const CrackPlane &cracks : planes) {
      std::size_t first = points.size();
      cracks.add_front_points(points.empty() ? 0 : points.back().crack + 1, points);
      for (const CrackPlane::Front &each : cracks.fronts) {
        measure(cracks, each, first);
        first += each.points.size();
        if (cracks.mouths[each.ring].is_through && !was_through)
          breach = std::max(breach, Breach::through_wall);
      }
      if (cracks.fronts.empty())
        breach = Breach::cut;
    }
    front = CrackFront<3>(std::move(points));
    if (ligament && (wall == nullptr || wall->is_through) && breach != Breach::cut)
      measure_across_specimen();
    // A crack that gets a second mouth keeps the depth that it had.
    size.length = std::max(size.length + length_offset, earlier_length);
    // Each new contour rounds a sharp end a little, but the slit stays open there.
    if (size.surface_length)
      size.surface_length = std::max(*size.surface_length + surface_offset, slit_length);
  }

  /// A crack is as deep as its front is far from its mouth. One with no mouth has its own size.
  void measure(const CrackPlane &cracks, const CrackPlane::Front &each, const std::size_t first) {
    const CrackPlane::Mouth &mouth = cracks.mouths[each.ring];
    const bool is_buried = mouth.free.segments.empty();
    std::vector<double> depths;
    for (const PlanePoint &point : each.points)
      depths.push_back(is_buried ? cracks.sizes[each.ring] : mouth.free.nearest(point).distance);
    const auto [shallowest, deepest] = std::minmax_element(depths.begin(), depths.end());
    const auto [near, far] = lengths_of(mouth);
    if (*deepest > size.length)
      size = {*deepest, first + (deepest - depths.begin()), std::max(near, far),
              first + (shallowest - depths.begin())};
  }

  /// In the one surface, and in the opposite one if the crack goes through a wall.
  static std::array<double, 2> lengths_of(const CrackPlane::Mouth &mouth) {
    std::array<double, 2> sums{};
    for (const Segment &segment : mouth.free.segments) {
      const bool is_opposite =
          mouth.is_through && segment.normal() * mouth.free.segments[0].normal() < 0;
      sums[is_opposite ? 1 : 0] += (mouth.has_image ? 2 : 1) * segment.length();
    }
    return sums;
  }

  /// A crack that runs right through a specimen is measured in its middle.
  void measure_across_specimen() {
    const CrackPlane &cracks = planes[0];
    if (wall != nullptr) { // it has a mouth in both surfaces, and two ends
      const std::size_t middle = cracks.fronts[0].points.size() / 2;
      const auto [near, far] = lengths_of(cracks.mouths[cracks.fronts[0].ring]);
      size = {(near + far) / 4, middle, {}, {}};
      return;
    }
    const Point<3> start = ligament->tip - cracks.spacing * ligament->direction;
    const Point<3> end = ligament->tip + ligament->length * ligament->direction;
    const auto hits =
        cracks.region.crossings({cracks.plane.project(start), cracks.plane.project(end)});
    const double reach = hits.empty() ? ligament->length : hits[0].distance;
    size = {reach, front.nearest(start + reach * ligament->direction), {}, {}};
    size.length -= cracks.spacing;
  }
};
} // namespace

SharpCracks<3>::Pointer find_sharp_cracks(const Parameters &parameters,
                                          const Specimen<3> &specimen) {
  return std::make_shared<PlanarCracks>(parameters, specimen);
}

} // namespace Embrittle
