using System.Numerics;
using CsCheck;
using Oracles.Numerics;

namespace Oracles.Tests.Numerics;

/// <summary>CI runs these again on other vector widths, and with intrinsics off.</summary>
public sealed class KernelTests
{
    // Nine coordinates, so that one is left over from any width of register.
    [Fact]
    public void A_coordinate_of_a_misfit_counts_from_one_tolerance_and_in_full_from_two()
    {
        var misfit = new Misfit([1, 1, 1, 1, 2, 0.1f, 1e30f, 1e30f, 1]);

        float off = misfit.Between([0.9f, -1.5f, 2, 1e9f, 0.625f, 5, 0, 1e20f, -1.125f], new float[9]);

        off.Should().Be(0 + 0.5f + 1 + 1 + 0.25f + 0 + 0 + 1 + 0.125f);
    }

    [Fact]
    public void The_transform_multiplies_by_Sylvesters_matrix()
    {
        foreach (int length in Enumerable.Range(0, 10).Select(power => 1 << power))
        {
            float[] input = Integers(1, length, length).Values,
                output = [.. input];
            WalshHadamard.Transform(output);
            output
                .Should()
                .Equal(
                    Enumerable
                        .Range(0, length)
                        .Select(row =>
                            input
                                .Select((value, column) => BitOperations.PopCount((uint)(row & column)) % 2 == 0 ? value : -value)
                                .Sum()
                        )
                );
        }
    }

    [Fact]
    public void Products_and_argmax_match_MathNet_at_any_size() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 70], Gen.Int[1, 150])
            .Check(
                sizes =>
                {
                    (FloatMatrix left, FloatMatrix right) = (
                        Integers(sizes.Item1, sizes.Item2, 1),
                        Integers(sizes.Item2, sizes.Item3, 2)
                    );
                    var expected = left.ToDouble() * right.ToDouble();
                    int[] cells = new int[right.Columns];
                    Partition.ArgMax(left, new float[left.Rows], right, cells);
                    var sum = FloatMatrix.From(expected);
                    sum.AddProduct(left, right);

                    left.Times(right).ToDouble().Should().Be(expected);
                    left.TimesTransposed(right.Transpose()).ToDouble().Should().Be(expected);
                    sum.ToDouble().Should().Be(2 * expected);
                    cells.Should().Equal(expected.EnumerateColumns().Select(column => column.MaximumIndex()));
                },
                cases: 60
            );

    [Fact]
    public void Products_that_span_several_panels_match_MathNet_on_two_threads()
    {
        (FloatMatrix left, FloatMatrix right) = (Integers(19, 1100, 1), Integers(1100, 539, 2));
        (var expected, OracleContext context) = (left.ToDouble() * right.ToDouble(), new() { Threads = 2 });

        left.Times(right, context).ToDouble().Should().Be(expected);
        left.TimesTransposed(right.Transpose(), context).ToDouble().Should().Be(expected);
    }

    [Fact]
    public void Elementwise_kernels_match_loops() =>
        Gen.Int[1, 70]
            .Check(
                length =>
                {
                    (float[] x, float[] y, float[] sum) = (
                        Integers(1, length, 1).Values,
                        Integers(1, length, 2).Values,
                        new float[length]
                    );

                    Vectors.Dot(x, y).Should().Be(x.Zip(y, (a, b) => a * b).Sum());
                    Vectors.Sum(x).Should().Be(x.Sum());
                    Vectors.IndexOfMax(x).Should().Be(Array.IndexOf(x, x.Max()));
                    Vectors.Subtract(x, y, sum).Should().Be(x.Zip(y, (a, b) => Math.Abs(a - b)).Max());
                    Vectors.AddScaled(y, 3, sum);
                    Vectors.AddProducts(x, y, sum);
                    Vectors.Scale(sum, 2);
                    Vectors.KeepWherePositive(sum, x);
                    sum.Should().Equal(x.Zip(y, (a, b) => a > 0 ? 2 * (a + (2 * b) + (a * b)) : 0));
                },
                cases: 60
            );

    [Theory]
    [InlineData(1, 3)]
    [InlineData(3, 128)]
    [InlineData(4, 1)]
    [InlineData(11, 1)]
    [InlineData(11, 37)]
    [InlineData(16, 1)]
    [InlineData(17, 40)]
    [InlineData(70, 33)]
    [InlineData(70, 1)]
    public void An_affine_map_finds_the_first_highest_output_of_each_input(int outputs, int dimension)
    {
        (FloatMatrix weights, FloatMatrix inputs) = (Integers(outputs, dimension, 0), Integers(23, dimension, 1));
        float[] biases = Integers(1, outputs, 2).Values;
        int[] highest = new int[inputs.Rows];

        new Affine(weights, biases).ArgMax(inputs.Views([.. Enumerable.Range(0, inputs.Rows)]), highest);

        var scores = inputs.ToDouble().TransposeAndMultiply(weights.ToDouble());
        highest
            .Should()
            .Equal(
                scores.EnumerateRows().Select(row => Enumerable.Range(0, outputs).MaxBy(output => row[output] + biases[output]))
            );
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(3, 19)]
    [InlineData(20, 33)]
    public void Of_two_highest_outputs_the_first_is_given(int first, int second)
    {
        (float[] biases, int[] highest) = (new float[second + 1], new int[1]);
        biases[first] = biases[second] = 1;

        new Affine(new(biases.Length, 2), biases).ArgMax([new RealVector(1, 2)], highest);

        highest.Should().Equal(first);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(20)]
    public void Scores_that_overflow_still_give_one_of_the_outputs(int outputs)
    {
        FloatMatrix inputs = Integers(200, 16, 1).ScaleRows(_ => float.MaxValue / 10);
        int[] highest = new int[inputs.Rows];

        new Affine(Integers(outputs, 16, 0), new float[outputs]).ArgMax(inputs.Views([.. Enumerable.Range(0, 200)]), highest);

        highest.Should().OnlyContain(output => output >= 0 && output < outputs);
    }

    [Theory]
    [InlineData(float.NaN, false)]
    [InlineData(float.NegativeInfinity, false)]
    [InlineData(float.MinValue, true)]
    public void A_value_that_is_not_finite_is_found_wherever_it_is(float value, bool isFinite) =>
        (
            from length in Enumerable.Range(1, 37)
            from place in Enumerable.Range(0, length)
            select Vectors.AreFinite([.. Enumerable.Range(0, length).Select(index => index == place ? value : float.MinValue)])
        )
            .Should()
            .AllBeEquivalentTo(isFinite);

    [Fact]
    public void Members_are_listed_in_order_and_a_negative_label_is_in_no_cell() =>
        Partition.Members([2, 0, -1, 2, 0, 2], 4).Select(cell => string.Join(' ', cell)).Should().Equal("1 4", "", "0 3 5", "");

    [Fact]
    public void Sparse_vectors_seldom_share_a_hash()
    {
        int Hash(int first, int second) =>
            Vectors.Hash([.. Enumerable.Range(0, 150).Select(index => index == first || index == second ? 1f : 0)]);
        int[] hashes =
        [
            .. from first in Enumerable.Range(0, 150) from second in Enumerable.Range(0, first) select Hash(first, second),
        ];

        // A table stays fast with one collision in a hundred.
        hashes.Distinct().Count().Should().BeGreaterThan(99 * hashes.Length / 100);
    }

    [Fact]
    public void The_leading_subspace_holds_the_direction_that_varies_most()
    {
        var samples = new FloatMatrix(500, 200);
        RandomStream random = new Seed(0).CreateStream();
        random.AddGaussian(samples.Values, 0.1f);
        for (int sample = 0; sample < samples.Rows; sample++)
        {
            samples[sample, 7] += (sample % 2 * 2) - 1;
        }

        Spectrum.LeadingSubspace(samples, 4, new()).ToDouble().Column(7).L2Norm().Should().BeInRange(0.99, 1.0001);
    }

    // Small whole numbers make every sum exact, in whatever order it is taken.
    private static FloatMatrix Integers(int rows, int columns, int seed)
    {
        RandomStream random = new Seed(seed).CreateStream();
        return new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => (float)random.Next(-9, 10))]);
    }
}
