using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The cell of the template from which the fewest coordinates are off.</summary>
/// <param name="templates">One for each cell.</param>
/// <param name="misfit">Counts those coordinates.</param>
/// <param name="radii">For each cell, the most that are off in a context that is recognised.</param>
internal sealed class TemplateDecoder(RealVector[] templates, Misfit misfit, double[] radii) : ICellDecoder<RealVector>
{
    /// <summary>The templates, one after another.</summary>
    public float[] Values => [.. templates.SelectMany(template => template.Span.ToArray())];

    public float[] Scales => misfit.Scales;

    public int Cells => templates.Length;

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells) => Decode(contexts, cells, new bool[contexts.Length]);

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells, Span<bool> recognised)
    {
        for (int index = 0; index < contexts.Length; index++)
        {
            (cells[index], float off) = misfit.Nearest(templates, Affine.Checked(contexts[index].Span, Scales.Length));
            recognised[index] = off <= radii[cells[index]];
        }
    }
}
