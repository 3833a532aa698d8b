using Plm.Change.V1;
using Plm.Versioning.V1;

namespace Plm.Change.Model;

/// <summary>A baseline that a notice is to edit, with the rights of the user who named it.</summary>
internal sealed record Impact(string Baseline, Intent Intent, string AddedBy);

/// <summary>What one result is meant to do to one baseline.</summary>
internal sealed record BaselineIntent(BaselineFacts Baseline, ResultIntent Result);

/// <summary>The baseline edits of a release: to commit, and to show.</summary>
internal sealed record BaselinePlan(List<BaselineEdit> Edits, List<BaselineEffect> Effects);
