#include "opensubdiv.h"

#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <cstring>
#include <memory>
#include <vector>

using namespace OpenSubdiv;

namespace
{
struct Point {
    double x, y, z;

    void Clear()
    {
        x = y = z = 0;
    }

    void AddWithWeight(const Point &other, double weight)
    {
        x += weight * other.x;
        y += weight * other.y;
        z += weight * other.z;
    }
};
} // namespace

void opensubdiv_refine(const double *positions, int vertex_count, const int *quads, int quad_count, int levels,
                       void (*inspect)(void *, const double *, int, int), void *user)
{
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    const std::vector<int> sides(quad_count, 4);
    Far::TopologyDescriptor cage;
    cage.numVertices = vertex_count;
    cage.numFaces = quad_count;
    cage.numVertsPerFace = sides.data();
    cage.vertIndicesPerFace = quads;
    const std::unique_ptr<Far::TopologyRefiner> refiner(Factory::Create(cage, Factory::Options(Sdc::SCHEME_CATMARK)));

    // By default the finest level gets only the vertices of its faces, which is all that kiln gives too.
    refiner->RefineUniform(Far::TopologyRefiner::UniformOptions(levels));

    const std::unique_ptr<Point[]> points(new Point[refiner->GetNumVerticesTotal()]);
    std::memcpy(points.get(), positions, vertex_count * sizeof(Point));
    Point *coarse = points.get();
    for (int level = 1; level <= levels; level++) {
        Point *fine = coarse + refiner->GetLevel(level - 1).GetNumVertices();
        Far::PrimvarRefinerReal<double>(*refiner).Interpolate(level, coarse, fine);
        coarse = fine;
    }
    inspect(user, &coarse->x, refiner->GetLevel(levels).GetNumVertices(), refiner->GetLevel(levels).GetNumFaces());
}
