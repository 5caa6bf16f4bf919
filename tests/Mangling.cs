namespace Odometry.Tests;

/// <summary>
/// The property that every parser has: whatever is done to a good file, it is read or refused with a message, and
/// nothing else happens.
/// </summary>
internal static class Mangling
{
    public static void IsReadOrRefused(byte[] good, string name, Action<string> read, int count = 300)
    {
        using var scratch = new Scratch();
        int refused = 0;
        Gen.Select(Gen.Int[0, 4], Gen.Int[0, good.Length - 1], Gen.Int[0, good.Length - 1], Gen.Byte)
            .Array[1, 4]
            .Holds(
                edits =>
                {
                    List<byte> bytes = [.. good];
                    foreach ((int kind, int place, int other, byte value) in edits.TakeWhile(_ => bytes.Count > 0))
                    {
                        int at = place % bytes.Count,
                            length = kind == 4 && value < 64
                                ? bytes.Count - at
                                : Math.Min(
                                    kind < 2 ? 1
                                        : kind == 2 ? 0
                                        : value % 16,
                                    bytes.Count - at
                                );
                        bytes.RemoveRange(at, length);
                        bytes.InsertRange(
                            at,
                            kind == 0 ? [value]
                                : kind == 1 ? [good[other]]
                                : kind == 2 ? good.Skip(other).Take(value % 32)
                                : []
                        );
                    }

                    File.WriteAllBytes(scratch[name], [.. bytes]);
                    try
                    {
                        read(scratch[name]);
                    }
                    catch (InputException error)
                    {
                        refused++;
                        Assert.That(error.Message, Does.Contain(name));
                    }
                },
                count
            );
        Assert.That(refused, Is.InRange(1, count - 1), "some of the files must be read, and some refused");
    }
}
