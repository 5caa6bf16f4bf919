namespace Odometry.ChannelB.Standstill;

/// <summary>Whether the field is known to change along the track at this place.</summary>
internal enum FieldContrast
{
    /// <summary>
    /// The vehicle has not travelled since power-up, so there was no approach that could have shown it.
    /// </summary>
    Assumed,

    /// <summary>The vehicle has travelled, and has not seen the field change at low speed since.</summary>
    NotShown,

    /// <summary>The field changed on the approach to this place.</summary>
    Shown,
}

/// <summary>A steady field proves a standstill only where motion would change it. This keeps track of that.</summary>
internal sealed class FieldContrastCheck(FieldHistory history)
{
    /// <summary>The field must have moved by this many tolerances. An empirical margin against bare noise.</summary>
    private const double LeastTolerances = 15;

    public FieldContrast State { get; private set; }

    /// <summary>Takes in one cycle.</summary>
    /// <param name="travelled">A lock or the coils show travel.</param>
    /// <param name="stayed">Nothing suggests that the vehicle has left the place.</param>
    /// <param name="slow">There is a low-speed bound.</param>
    public void Step(bool travelled, bool stayed, bool slow) =>
        State = State switch
        {
            FieldContrast.Assumed when !travelled => FieldContrast.Assumed,
            FieldContrast.Shown when stayed => FieldContrast.Shown,
            _ when slow && FieldHasChanged() => FieldContrast.Shown,
            _ => FieldContrast.NotShown,
        };

    /// <summary>Looks at the sensors' difference where there are two, since a traction current moves both.</summary>
    private bool FieldHasChanged()
    {
        if (history.Count == 0)
        {
            return false;
        }

        double least = Signal(0);
        double most = least;
        for (int age = 1; age < history.Count; age++)
        {
            least = Math.Min(least, Signal(age));
            most = Math.Max(most, Signal(age));
        }

        return most - least > LeastTolerances * history.Tolerance;
    }

    private double Signal(int age) => history.Paired ? history[age].Front - history[age].Rear : history[age].Front;
}
