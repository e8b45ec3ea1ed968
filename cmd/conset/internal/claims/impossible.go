package claims

import (
	"fmt"

	"github.com/conset/conset/internal/candidates"
)

// impossible runs an adversary on a family. A run fails if the candidate is not defeated.
func impossible(s *study, family candidates.Family) {
	plausible := Part{What: "the adversary on plausible candidates"}
	for i, candidate := range family.Plausible {
		defeat, err := candidate.Attack()
		if err != nil {
			err = fmt.Errorf("%s: %w", candidate.Name, err)
		} else if i == 0 {
			s.show(fmt.Sprintf("The adversary's schedule for the candidate %q", candidate.Name), defeat.String())
		}
		s.count(&plausible, err)
	}
	s.parts = append(s.parts, plausible)
	sample(s, Part{What: "the adversary on random programs"}, family.Random, func(c candidates.Candidate) error {
		_, err := c.Attack()
		return err
	})
}
