namespace Oracles.Simulation;

/// <summary>
/// A grid as an image, after the visual grid of Efroni et al. (2022). Coloured outlines of ellipses drift over the black floor,
/// behind everything else. The exogenous value holds each one's box, in shares of the image, and its colour.
/// </summary>
internal sealed class GridImage : ExogenousEmission
{
    private const int Channels = 3;
    private const int Edges = 4;
    private const int ShapeLength = Edges + Channels;
    private const int LeastCell = 2;

    // Each edge of a box starts at most this far from its side of the image, stays so, and moves this much in a step.
    private const float MostInset = 0.4f;
    private const float Drift = 0.05f;

    // An outline is one pixel wide up to this size of image, and grows with it from there.
    private const float SizePerOutline = 56;

    // No channel of a shape is within this of 0 or 1, so none can pass for the sprite.
    private const float ColourMargin = 0.1f;

    private static readonly float[] SpriteColour = [1, 0, 0];

    private readonly int _size;
    private readonly int _cell;
    private readonly float[] _scenery;
    private readonly bool[] _isScenery;
    private readonly (int Top, int Left)[] _states;

    /// <param name="cells">Every cell of the map, walls too, in reading order.</param>
    /// <param name="size">The pixels along each side.</param>
    /// <param name="shapes">The number of ellipses.</param>
    public GridImage((int Row, int Column, char Kind)[] cells, int size, int shapes)
        : base(size * size * Channels, shapes * ShapeLength)
    {
        int rows = cells[^1].Row + 1;
        int columns = cells[^1].Column + 1;
        _size = size;
        _cell = size / Math.Max(rows, columns);
        if (_cell < LeastCell)
        {
            throw new ArgumentException(
                $"A map of {rows} by {columns} cells is too large for an image of size {size}: a cell needs {LeastCell} pixels "
                    + $"each way, so size must be at least {LeastCell * Math.Max(rows, columns)}.",
                nameof(size)
            );
        }

        (int Top, int Left) Corner(int row, int column) =>
            (((size - (rows * _cell)) / 2) + (row * _cell), ((size - (columns * _cell)) / 2) + (column * _cell));

        _states = [.. cells.Where(cell => cell.Kind != '#').Select(cell => Corner(cell.Row, cell.Column))];
        _scenery = new float[Dimension];
        foreach ((int row, int column, char kind) in cells)
        {
            (int top, int left) = Corner(row, column);
            FillSquare(_scenery, top, left, _cell, ColourOf(kind));
        }

        _isScenery = [.. _scenery.Chunk(Channels).Select(pixel => pixel.Max() > 0)];
    }

    public override void Start(Span<float> exogenous, RandomStream random)
    {
        for (int index = 0; index < exogenous.Length; index++)
        {
            float share = random.NextSingle();
            exogenous[index] =
                index % ShapeLength < Edges ? share * MostInset : ColourMargin + (share * (1 - (2 * ColourMargin)));
        }
    }

    public override void Advance(Span<float> exogenous, RandomStream random)
    {
        for (int start = 0; start < exogenous.Length; start += ShapeLength)
        {
            foreach (ref float inset in exogenous.Slice(start, Edges))
            {
                inset = Math.Clamp(inset + (random.Next(2) == 0 ? Drift : -Drift), 0, MostInset);
            }
        }
    }

    public override void Emit(int step, int state, ReadOnlySpan<float> exogenous, RandomStream random, Span<float> observation)
    {
        _scenery.CopyTo(observation);
        for (int start = 0; start < exogenous.Length; start += ShapeLength)
        {
            DrawEllipse(observation, exogenous.Slice(start, Edges), exogenous.Slice(start + Edges, Channels));
        }

        (int top, int left) = _states[Guard.Between(state, 0, _states.Length - 1)];
        int side = _cell / 2;
        int margin = (_cell - side) / 2;
        FillSquare(observation, top + margin, left + margin, side, SpriteColour);
    }

    private static float[] ColourOf(char kind) =>
        kind switch
        {
            '#' => [0.4f, 0.4f, 0.4f],
            'G' => [0, 1, 0],
            'H' => [0, 0, 1],
            _ => [0, 0, 0],
        };

    // Half of the chord of an ellipse at a height from its centre; 0 where the line misses it.
    private static float HalfChord(float across, float down, float height) =>
        across > 0 && Math.Abs(height) < down ? across * MathF.Sqrt(1 - (height * height / (down * down))) : 0;

    private void DrawEllipse(Span<float> image, ReadOnlySpan<float> insets, ReadOnlySpan<float> colour)
    {
        float left = insets[0] * _size;
        float right = (1 - insets[1]) * _size;
        float top = insets[2] * _size;
        float bottom = (1 - insets[3]) * _size;
        float centre = (left + right) / 2;
        float across = (right - left) / 2;
        float down = (bottom - top) / 2;
        float outline = Math.Max(1, _size / SizePerOutline);
        for (int row = (int)top; row < bottom; row++)
        {
            float height = row + 0.5f - (top + down);
            float outer = HalfChord(across, down, height);
            float inner = HalfChord(across - outline, down - outline, height);
            FillFloor(image, row, centre - outer, centre - inner, colour);
            FillFloor(image, row, centre + inner, centre + outer, colour);
        }
    }

    private void FillFloor(Span<float> image, int row, float from, float to, ReadOnlySpan<float> colour)
    {
        for (int pixel = (row * _size) + (int)(from + 0.5f); pixel < (row * _size) + (int)(to + 0.5f); pixel++)
        {
            if (!_isScenery[pixel])
            {
                colour.CopyTo(image[(pixel * Channels)..]);
            }
        }
    }

    private void FillSquare(Span<float> image, int top, int left, int side, ReadOnlySpan<float> colour)
    {
        for (int row = top; row < top + side; row++)
        {
            for (int column = left; column < left + side; column++)
            {
                colour.CopyTo(image[(((row * _size) + column) * Channels)..]);
            }
        }
    }
}
