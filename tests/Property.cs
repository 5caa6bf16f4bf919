namespace Odometry.Tests;

/// <summary>Property tests that draw the same cases on every run.</summary>
internal static class Property
{
    /// <summary>CsCheck seeds only its first case, so the cases are drawn here from one seeded stream.</summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> check, int count = 300)
    {
        var stream = new PCG(1, 20260101);
        for (int i = 0; i < count; i++)
        {
            T value = cases.Generate(stream, null, out _);
            try
            {
                check(value);
            }
            catch (Exception)
            {
                TestContext.Out.WriteLine($"Case {i}: {Check.Print(value)}");
                throw;
            }
        }
    }
}
